"""Makes true results on tiny inputs, and false ones from them. tests/proof/forgeries/ says how to use it."""

import json
import tempfile
from collections.abc import Callable
from fractions import Fraction
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import netfix
from netfix.api import answer
from netfix.base.errors import SelfCheckError
from netfix.base.watch import Watch
from netfix.model.network import Network
from netfix.model.results import Goal
from netfix.proof.fit import prove_fit

SAVED = Path(__file__).parent / "forgeries/saved"
# As the new value in an edit, this removes the item.
GONE = object()


class Forgery(NamedTuple):
    name: str
    # The condition that must fail, a colon, and some words of the reason.
    trips: str
    # Returns the proof's objection in the same form, or None if it has none.
    attempt: Callable[[], str | None]


@cache
def load(text):
    """The text is an LP file if it has constraints, and otherwise a network in YAML."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.lp" if "Subject To" in text else "input.yaml")
        path.write_text(text)
        return netfix.load(path)


def edit(result, path, value):
    """Sets the item at a path such as "changes.0.new". A function is applied to the old value."""
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in steps:
        result = result[step]
    if value is GONE:
        del result[last]
    else:
        result[last] = value(result[last]) if callable(value) else json.loads(json.dumps(value))


def objection(verdict):
    return None if verdict else f"{verdict.failed}: {verdict.reason}"


class Honest:
    """An input and a true result for it, made when first needed.

    `proves` and `leaves_open` hold some words of each line that the verdict must have; a full stop marks its end.
    `saved` names a file to take the result from, where making it would need the fast extra.
    `edits` turn the result into another true one.
    """

    def __init__(self, text, proves=(), leaves_open=(), *, run=netfix.repair, saved=None, edits=None, **options):
        self.text, self.proves, self.leaves_open = text, proves, leaves_open
        self.run, self.saved, self.edits, self.options = run, saved, edits or {}, options

    @cached_property
    def source(self):
        return load(self.text)

    @cached_property
    def result(self):
        options = dict(self.options)
        if isinstance(self.source, Network) and not self.source.has_gains:
            # So that the certificate is the same with and without the fast extra.
            options["engine"] = "networkx"
        if "since" in options:
            options["since"] = load(options["since"])
        return self.run(self.source, **options)

    @cached_property
    def _json(self):
        return (SAVED / self.saved).read_text() if self.saved else self.result.to_json()

    def json(self):
        return json.loads(self._json, parse_float=str)

    def verdict(self, edits=None, source=None):
        result = self.json()
        for path, value in [*self.edits.items(), *(edits or {}).items()]:
            edit(result, path, value)
        return netfix.verify(source or self.source, result)

    @property
    def options_taken(self):
        """Edits that give another result this one's locks, prices and earlier values, with the digest for them."""

        def taken(certificate):
            own = self.json()["certificate"]
            return certificate | {key: own.get(key) for key in ("network", "what_if", "since")}

        return {"certificate": taken}

    def forged(self, name, trips, edits):
        """The saved result with these edits, by path."""
        return Forgery(name, trips, lambda: objection(self.verdict(edits)))

    def misstated(self, trips, *paths):
        """Two forgeries for each of these numbers: one with 1 more, and one with 1 less."""
        for path in paths:
            yield self.forged(f"{path} too large", trips, {path: lambda number: str(Fraction(number) + 1)})
            yield self.forged(f"{path} too small", trips, {path: lambda number: str(Fraction(number) - 1)})

    def shown_for(self, name, trips, text, edits=None):
        """The saved result, offered for another input."""
        return Forgery(name, trips, lambda: objection(self.verdict(edits, load(text))))

    def fresh(self):
        """The least repair, without options, and with its rows still in columns."""
        return answer(self.source, Goal(), "networkx", Watch("", None))

    def spoiled(self, name, trips, spoil):
        """The fresh result, after `spoil` has changed it."""

        def attempt():
            result = self.fresh()
            spoil(result)
            return objection(netfix.verify(self.source, result))

        return Forgery(name, trips, attempt)

    def misfit(self, text):
        """The objection to this text as the repaired file."""
        try:
            prove_fit(load(text), self.source, self.result)
        except SelfCheckError as error:
            return f"fit: {error}"
        return None

    def written_as(self, name, text):
        """A repaired file that the result's flow does not fit."""
        return Forgery(name, "fit: does not fit", lambda: self.misfit(text))
