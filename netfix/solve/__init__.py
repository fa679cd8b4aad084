"""From the normal form to a result: the check, the bottlenecks, and the repair under each objective."""
