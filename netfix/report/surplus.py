"""Tells a surplus from a need. The sign of a balance's limit does so only once it is known which terms flow in."""

import re
from itertools import islice

from netfix.model.families import Families
from netfix.model.results import Bottleneck, Term
from netfix.report.naming import ModelNamer, Namer

# Several are read, since the first of a series may have no stock before it, or the last one's.
_MEMBERS_READ, _TERMS_READ = 20, 50
_WORDS = re.compile(r"[^\W_]+")


def is_surplus(fault: Bottleneck, namer: Namer) -> bool:
    """Whether all that a model's conflict needs is to be rid of what comes into some balances."""
    needing = [term for term in fault.bounds if term.adds_to == "needs" and term.value]
    are_balances = bool(needing) and all(term.constraint and term.bound == "value" for term in needing)
    if not (are_balances and isinstance(namer, ModelNamer)):
        return False
    one_of_each = {(namer.family(term), term.value > 0): term for term in needing}
    return all(term.value * _sign_of_inflow(term, namer) < 0 for term in one_of_each.values())


def _sign_of_inflow(term: Term, namer: ModelNamer) -> int:
    """1 for `in - out`, and -1 for `out - in`. Where nothing shows which it is, the first is taken."""
    series = namer.series(term)
    # Names that are mere numbers show no direction.
    members = islice(series.members, 0 if series.family.is_nameless else _MEMBERS_READ)
    votes = sum(_by_stock(member, namer) or _by_ends(member, namer.families) for member in members)
    is_negated = term.value < 0 and all(coefficient < 0 for coefficient in namer.coefficients(term))
    return -1 if votes < 0 or (is_negated and not votes) else 1


def _by_stock(constraint: int, namer: ModelNamer) -> int:
    """Of `stock(3)` and `stock(4)`, the earlier flows in. 0 if there is no such pair."""
    signs = {}
    for variable, coefficient in namer.families.terms(constraint)[:_TERMS_READ]:
        series = namer.families.series(variable)
        if (key := series.members[variable]) is not None:
            signs[series, namer.axis_over([series]).keys.index(key)] = 1 if coefficient > 0 else -1
    return sum(sign for (series, at), sign in signs.items() if signs.get((series, at + 1)) == -sign)


def _by_ends(constraint: int, families: Families) -> int:
    """In `balance(town)`, `ship(hub,town)` flows in and `ship(town,port)` out. 0 unless both kinds are there."""
    own = set(_places(constraint, families))
    into, out_of = set[int](), set[int]()
    for variable, coefficient in families.terms(constraint)[:_TERMS_READ]:
        if len(ends := _places(variable, families)) > 1 and (ends[0] in own) != (ends[-1] in own):
            (out_of if ends[0] in own else into).add(1 if coefficient > 0 else -1)
    return sum(into) if sum(into) == -sum(out_of) else 0


def _places(quantity: int, families: Families) -> list[str]:
    """The words of its keys, but for the running one."""
    member = families.member(quantity)
    return [word for key in member.keys if key != member.running for word in _WORDS.findall(key)]
