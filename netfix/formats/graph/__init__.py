"""networkx graphs passed from Python."""
