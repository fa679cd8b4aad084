"""Constants that change how long a run takes, never what is proved. docs/benchmark.md says how to measure them."""

# Reading. A smaller text is read before numpy would have been imported.
QUICK_READ_CHARACTERS = 300_000
# A shorter run of plain statements in an LP file is read sooner one by one.
LP_RUN_WORDS = 200

# Vectors. Below this many items, calling numpy to sum them takes longer than summing them in Python.
SHORT_VECTOR = 100

# Engines. From this many arcs the compiled solvers repay their import.
FAST_ENGINE_ARCS = 3_000
# Wider blocks of a slope tree are slower to search than a deeper tree is to walk.
STAIRCASE_BLOCK = 32

# Max-flow. Most imbalances settle close by, so a pass first looks within this many arcs of them,
NEARBY_ARCS = 14
# as long as that is at most this share of the nodes.
NEARBY_SHARE = 1 / 8
# Past this many nodes the look costs enough to be skipped when the imbalance is on more than this share of them.
NEARBY_LARGE_NODES = 20_000
NEARBY_SEEDS = 1 / 200
# A search from a hub reaches most nodes in this many sweeps over the arcs.
SEARCH_SWEEPS = 4

# Min-cost flow. Below this many arcs a direct solve is as quick as a few max-flows.
REFINE_FEWEST_ARCS = 1_500
# Refining loses when the groups outnumber this share of the nodes,
REFINE_MOST_GROUPS = 1 / 3
# after this many rounds, or this many whose violated sets hold most of the nodes,
REFINE_ROUNDS = 12
REFINE_COSTLY_ROUNDS = 3
# or if the sets' borders hold more than this share of the arcs.
REFINE_WIDESPREAD = 1 / 40
# Below this many arcs no shape is slow enough to be worth folding,
FOLD_FEWEST_ARCS = 1_500
# and below this many the simplex alone is never slow enough for a race to repay routing its flow.
RACE_FEWEST_ARCS = 10_000
# Folding begins if its first round takes this share of the nodes, and goes on while a round takes this share.
FOLD_FIRST_SHARE = 1 / 8
FOLD_SHARE = 1 / 16
# From this many arcs a solver gets a process of its own: a fork, or else a fresh interpreter, which is slow to start.
RACE_ARCS = 5_000
RACE_ARCS_WITHOUT_FORK = 60_000
# A further solver joins the race after a turn. One that suits the network mostly ends within its first.
TURN_SECONDS_PER_ARC = 1 / 150_000

# Shortest paths. Compiled sweeps over this many times the arcs cost about as much as one search in Python,
PATH_SWEEPS = 8
# and starting a sweep costs as much as this many arcs in it.
SWEEP_ARCS = 1_500

# Fair shares. Compiled max-flows see amounts of at most this size, which leaves room for their sums.
FAIR_FINEST = 2**48
# With gains and in a model, levels that have not settled after this many checks are made sure of one by one.
FAIR_PLAIN_ROUNDS = 5
# Fewest changes. The exact search ends when its max-flows have seen this many arcs, which takes a few seconds.
EXACT_SEARCH_ARCS = 600_000

# Linear programs. Up to this many rows, exact pivots are as quick as asking floats first.
EXACT_PIVOTS_ROWS = 12
# Up to this many rows and coefficients, the simplex method in Python is done before HiGHS would have been imported.
OWN_FLOATS_ROWS = 60
OWN_FLOATS_ENTRIES = 1_000
# From this many rows a program that is no network goes to HiGHS's interior-point method,
INTERIOR_POINT_ROWS = 2_000
# once its simplex method has taken this many steps for each row.
SIMPLEX_STEPS_PER_ROW = 1
# A column with this many entries is dense, as a capacity is that holds in every hour. It rules that method out.
DENSE_COLUMN_ENTRIES = 150
# A program is solved afresh after this many steps from its last basis; without a dense column, this many for each row.
WARM_ITERATIONS = 500
WARM_STEPS_PER_ROW = 1 / 3
# From this many rows, a model is first solved with few of its bounds free to move.
STAGED_ROWS = 2_000
# From this many rows, the memory that HiGHS has freed is worth handing back to the system.
RELEASE_ROWS = 10_000
# Parts of a program that share no row go to HiGHS in blocks of about this many rows.
BLOCK_ROWS = 2_000
# Asking floats again takes about as long as exact pivots that go through this many numbers for each coefficient.
EXACT_WORK_PER_ENTRY = 1 / 2
# A changed program is solved afresh if its last basis has more than this many faults for each row.
FRESH_START_FAULTS = 1 / 5

# Whole numbers. Without a time limit a search stops after this much work, which takes about ten seconds,
WHOLE_WORK = 10_000_000
# or after this much while it has no solution at all. The search for the least shortfall always stops after the last.
WHOLE_WORK_FOR_ANY = 40_000_000
WHOLE_WORK_FOR_SHORTFALL = 2_000_000
# A step of HiGHS counts as the coefficients in its search and this many more; one before it branches, this many times.
WHOLE_STEP_ENTRIES = 300
WHOLE_ROOT_STEPS = 10
# Setting a search up counts as this many steps, and that of a large program needs work for this many first steps.
WHOLE_START_STEPS = 3
WHOLE_FEWEST_STEPS = 10
# The first neighbourhood has this many whole columns, and each gets at most this much work.
NEARBY_COLUMNS = 300
NEARBY_WORK = 4_000_000
