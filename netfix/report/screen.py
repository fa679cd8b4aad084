"""Where a report goes."""

from typing import NamedTuple


class Screen(NamedTuple):
    width: int = 80
    colour: bool = False
    show_all: bool = False

    def first(self, count: int) -> slice:
        return slice(None if self.show_all else count)
