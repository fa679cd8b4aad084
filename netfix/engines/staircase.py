"""The slope of a convex piecewise-linear function, with O(log n) updates and no recursion."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate

from netfix.base import tuning


class _StairBlock:
    """A B-tree node. Entry i rises by rises[i], then runs on for runs[i]; above the leaves these are sums."""

    __slots__ = ("children", "rises", "runs")

    def __init__(self, rises: list[int], runs: list[int], children: "list[_StairBlock] | None" = None) -> None:
        self.rises, self.runs, self.children = rises, runs, children


class Staircase:
    """Slope against flow: it starts at flow 0 and slope `bottom`, and ends at flow `width` and slope `top`."""

    __slots__ = ("bottom", "root", "top", "weight", "width")

    def __init__(self) -> None:
        self.width = self.bottom = self.top = 0
        # How many updates went into it, for merging the smaller into the larger.
        self.weight = 0
        self.root = _StairBlock([0], [0])

    def tilt(self, slope: int) -> None:
        """Raise the slope at all flows."""
        self.bottom += slope
        self.top += slope

    def bend(self, at: int, rise: int) -> None:
        """Raise the slope by `rise` for all flows past `at`."""
        if at <= 0:
            self.tilt(rise)
        elif at < self.width and rise:
            block, index, rest, _, path = self._find(at, by_rise=False)
            if rest < block.runs[index]:
                block.runs[index : index + 1] = rest, block.runs[index] - rest
                block.rises.insert(index + 1, rise)
            else:
                block, index, _, _, path = self._find(at + 1, by_rise=False)
                block.rises[index] += rise
            self.top += rise
            self._grow(block, path, rise, 0)

    def widen(self, slope: int, run: int) -> int:
        """Insert `run` more units of flow at this slope. Returns how far from the left end they start."""
        if not self.width:
            self.bottom = self.top = slope
        if slope < self.bottom:
            block, _, _, _, path = self._find(0, by_rise=True)
            rise, position = self.bottom - slope, 0
            block.rises[0:1] = 0, block.rises[0] + rise
            block.runs.insert(0, run)
            self.bottom = slope
        elif slope > self.top:
            block, _, _, _, path = self._find(self.width, by_rise=False)
            rise, position = slope - self.top, self.width
            block.rises.append(rise)
            block.runs.append(run)
            self.top = slope
        else:
            block, index, rest, position, path = self._find(slope - self.bottom, by_rise=True)
            rise = 0
            if rest == block.rises[index]:
                block.runs[index] += run
            else:
                block.rises[index : index + 1] = rest, block.rises[index] - rest
                block.runs.insert(index, run)
        self.width += run
        self._grow(block, path, rise, run)
        return position

    def steps(self) -> Iterator[tuple[int, int]]:
        """Each (slope, run), from left to right."""
        slope, stack = self.bottom, [self.root]
        while stack:
            block = stack.pop()
            if block.children:
                stack.extend(reversed(block.children))
                continue
            for rise, run in zip(block.rises, block.runs, strict=True):
                slope += rise
                if run:
                    yield slope, run

    def _find(self, target: int, by_rise: bool) -> tuple[_StairBlock, int, int, int, list[tuple[_StairBlock, int]]]:
        """The first entry whose running sum reaches the target, how far into it, and the runs before it."""
        block, position = self.root, 0
        path: list[tuple[_StairBlock, int]] = []
        while True:
            ends = list(accumulate(block.rises if by_rise else block.runs))
            index = bisect_left(ends, target)
            if index:
                target -= ends[index - 1]
                if by_rise:
                    position += sum(block.runs[:index])
            if not block.children:
                return block, index, target, position, path
            path.append((block, index))
            block = block.children[index]

    def _grow(self, block: _StairBlock, path: list[tuple[_StairBlock, int]], rise: int, run: int) -> None:
        """Pass a leaf's growth up to its ancestors, and split the blocks that became too wide."""
        self.weight += 1
        for above, index in path:
            above.rises[index] += rise
            above.runs[index] += run
        while len(block.runs) > tuning.STAIRCASE_BLOCK:
            if not path:
                self.root = _StairBlock([0], [0], [block])
                path.append((self.root, 0))
            above, index = path.pop()
            halves = [
                _StairBlock(block.rises[half], block.runs[half], block.children and block.children[half])
                for half in (slice(tuning.STAIRCASE_BLOCK // 2), slice(tuning.STAIRCASE_BLOCK // 2, None))
            ]
            assert above.children
            above.children[index : index + 1] = halves
            above.rises[index : index + 1] = [sum(half.rises) for half in halves]
            above.runs[index : index + 1] = [sum(half.runs) for half in halves]
            block = above
