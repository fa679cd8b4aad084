"""Fair shares: `plan` fills levels, and `separation` finds the sets that they still violate."""
