"""The fewest changes: `search` tests what HiGHS proposes from `model`."""
