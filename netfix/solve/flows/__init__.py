"""The steps of a run on a circulation in integers, for plain networks."""
