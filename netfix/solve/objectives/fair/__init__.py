"""Fair shares: `plan` alternates `shares` and `separation`."""
