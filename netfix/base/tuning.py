"""Constants that change how long a run takes, never what is proved. docs/benchmark.md says how to measure them."""

# Reading. A smaller text is read before numpy would have been imported.
QUICK_READ_CHARACTERS = 300_000

# Engines. From this many arcs the compiled solvers repay their import.
FAST_ENGINE_ARCS = 3_000
# Wider blocks of a slope tree are slower to search than a deeper tree is to walk.
STAIRCASE_BLOCK = 48

# Max-flow. Most imbalances settle close by, so a pass first looks within this many arcs of them,
NEARBY_ARCS = 14
# as long as that is at most this share of the nodes.
NEARBY_SHARE = 1 / 8
# Past this many nodes the look costs enough to be skipped when the imbalance is on more than this share of them.
NEARBY_LARGE_NODES = 20_000
NEARBY_SEEDS = 1 / 200

# Min-cost flow. Below this many arcs a direct solve is as quick as a few max-flows.
REFINE_FEWEST_ARCS = 1_500
# Refining loses when the violated sets' borders hold more than this share of the arcs,
REFINE_WIDESPREAD = 1 / 40
# when the groups outnumber this share of the nodes,
REFINE_MOST_GROUPS = 1 / 3
# or after this many rounds. In a well-mixed network the direct solve is slower, so more rounds pay.
REFINE_ROUNDS = 12
REFINE_ROUNDS_WELL_MIXED = 40
# A network folds well if it has at most this many arcs to a node, as a ladder has, and no node with arcs to more
# than this share of the others. With a hub the compiled solvers are quick in any case.
THIN_ARCS_PER_NODE = 3
THIN_HUB_SHARE = 1 / 50
# By engine, from how many arcs the check takes long enough to be worth a fork.
HEAD_START_ARCS = {"fast": 200_000, "networkx": 5_000}

# Shortest paths. From this many arcs scipy repays its import.
COMPILED_PATHS_ARCS = 400_000
# This many compiled sweeps over all arcs cost about as much as one search in Python.
PATH_SWEEPS = 200

# Fair shares. Compiled max-flows see amounts of at most this size, which leaves room for their sums.
FAIR_FINEST = 2**48
# Fewest changes. The exact search ends when its max-flows have seen this many arcs, which takes a few seconds.
EXACT_SEARCH_ARCS = 600_000
