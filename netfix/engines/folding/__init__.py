"""Takes out the nodes that have one or two neighbours, so that a solver sees only the core that is left.

An arc's cost is convex in its flow. Arcs in series add their curves, parallel arcs merge their slopes, and a leaf has
its flow settled. Unfolding gives each node its potential.
"""
