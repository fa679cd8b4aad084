"""networkx graphs passed from Python, and what the graph file formats share with them."""
