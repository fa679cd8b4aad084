"""Exact linear programming. Floats suggest a basis, and rationals check it, mend it and give the answer."""
