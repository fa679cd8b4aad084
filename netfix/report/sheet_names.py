"""Names the cells of a Solver sheet, with the sheet and the words that their labels share said once."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from netfix.base.bounds import lower_of
from netfix.model.model import Model
from netfix.model.results import Findings, Site
from netfix.report import names
from netfix.report.names import name
from netfix.report.naming import AnySite, ModelNamer

_TYPED = re.compile(r"the dialog's typed \w+ for | [<>]?= its typed \w+$")
# A limit's name goes on with the sum that it bounds.
_LIMITED = re.compile(r"(?<=[\d)]) on (?:[^()]+!)?[A-Z]+\d+$")
_CELL = re.compile(r"(?:(.*) \()?([A-Z]+)(\d+)\)?")


class SheetNamer(ModelNamer):
    """For a Solver sheet, whose names are a label and a cell, as in `Oakmill Capacity (Plan!F9)`."""

    is_sheet = True

    def __init__(self, model: Model, result: Findings, is_exact: bool = False) -> None:
        super().__init__(model, result, is_exact)
        self.sheet = result.read[0].sheet or ""
        self._own_sheet = re.compile(rf"(?<![^ ({names.OPEN}]){re.escape(self.sheet)}!")

    def key(self, site: Site) -> str | None:
        return None

    def is_alone(self, site: Site) -> bool:
        """A limit and its constraint are one thing, unless the line has a range."""
        return not re.search(r"\d:[A-Z]", self.series(site).text)

    def short(self, text: str) -> str:
        return self._own_sheet.sub("", text) if self._is_unmistakable else text

    @cached_property
    def _is_unmistakable(self) -> bool:
        """The name of another sheet may end in this one's."""
        sheets = {self.model.place(lower_of(quantity)).sheet or "" for quantity in range(len(self.model.names))}
        return not any(other.endswith(f" {self.sheet}") for other in sheets)

    def place(self, site: Site) -> str:
        return "in the dialog" if _TYPED.match(site.constraint or "") else names.further_place(site)

    def kin(self, sites: Sequence[AnySite]) -> list[list[AnySite]]:
        """Neighbours with one label are often entered line by line."""
        return [list(sites)] if sites and _shared_words(self._texts(sites)) else super().kin(sites)

    def subject(self, sites: Sequence[Site], said: str | None = None) -> str:
        """`Demand (B12:D12)` for `Demand Ayr (B12)` and its neighbours."""
        texts = self._texts(sites)
        cells = [match for text in texts if (match := _CELL.fullmatch(text))]
        shared = _shared_words(texts)
        if len(texts) == 1 or len(cells) < len(texts) or not (shared or not any(cell[1] for cell in cells)):
            return names.folded(list(map(name, texts[:1])), len(texts))
        area = _area([(cell[2], int(cell[3])) for cell in cells])
        return name(f"{' '.join(shared)} ({area})" if shared else area)

    def other_keys(self, sites: Sequence[Site], among: Sequence[Site]) -> str:
        shared = _shared_words(self._texts(among))
        own = [_without(shared, text) for text in self._texts(sites)]
        return names.folded(own, len(own))

    def keys_under(self, pattern: str, site: Site) -> str:
        label = pattern.rpartition(" (")[0]
        return _without(label.split(), self._text(site))

    def several(self, sites: Sequence[Site], said: str | None = None) -> str:
        return self.subject(sites)

    def in_passing(self, sites: Sequence[Site], with_keys: bool = True) -> str:
        return self.subject(sites)

    def _text(self, site: Site) -> str:
        return _LIMITED.sub("", _TYPED.sub("", self.short(names.model_name(site) or "")))


def _without(words: Sequence[str], text: str) -> str:
    rest = " ".join(word for word in text.split() if word not in words)
    return name(re.sub(r"^\((\w+)\)$", r"\1", rest))


def _shared_words(texts: Sequence[str]) -> list[str]:
    """Those that all the labels have. `Month` is not among them where only a number would be left of `Month 3`."""
    labels = [(match[1] or "").split() if (match := _CELL.fullmatch(text)) else [] for text in texts]
    shared = [word for word in labels[0] if all(word in label for label in labels)]
    counted = {word for word, after in pairwise(labels[0]) if after.isdecimal() and after not in shared}
    return [word for word in shared if word not in counted] or shared


def _area(cells: list[tuple[str, int]]) -> str:
    """The range that these cells fill, each given by its column and its row; or else their count."""
    columns = {sum(26**place * (ord(letter) - 64) for place, letter in enumerate(column[::-1])) for column, _ in cells}
    rows = {row for _, row in cells}
    if (max(columns) - min(columns) + 1) * (max(rows) - min(rows) + 1) != len(set(cells)):
        return f"{len(cells):,} cells"
    ordered = sorted(cells, key=lambda cell: (len(cell[0]), cell))
    return ":".join(f"{column}{row}" for column, row in (ordered[0], ordered[-1]))
