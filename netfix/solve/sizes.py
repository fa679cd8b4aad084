"""The last preference among equally good repairs: the one that changes its numbers least for their size."""

from netfix.base.exact import Number

# A repair with more changes than this is not read one by one, so the preference is left out.
MOST_CHANGES = 2_000
# Sizes are told apart from this many times smaller than the usual one to this many times larger.
_SPAN = 4096


def price_for_size(size: Number, usual: Number) -> int:
    """A whole price of about 1 / size for a unit's move of a bound. A bound of 0 is dearest."""
    if not size:
        return 2 * _SPAN**2
    return min(max(int(usual * _SPAN // size), 1), _SPAN**2)
