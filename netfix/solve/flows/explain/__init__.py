"""Says why a network fails, in the user's own names."""
