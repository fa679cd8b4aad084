"""Checks what a result says about an earlier version against the table of edits in its certificate."""

from collections.abc import Mapping, Sequence
from itertools import chain

from netfix.base import vectors
from netfix.base.bounds import opposite_of, owner_of
from netfix.base.exact import Amount
from netfix.model.linear.form import LinearForm
from netfix.model.listing import Listing, Row
from netfix.model.normal import NormalForm
from netfix.model.results import Bottleneck, Findings, Reason
from netfix.model.sites import addresses
from netfix.proof.claims import require


def prove_earlier_values(form: NormalForm | LinearForm, result: Findings) -> None:
    """Checks each `was` against the table. Rows that are still in columns will take theirs from it."""
    faults: list[Bottleneck | Reason] = [*_made(result.bottlenecks), *_made(result.reasons)]
    terms = [term for fault in faults for term in fault.bounds or ()]
    table = _by_address(form, result.certificate.since or {})
    # A held whole value is no bound of the input, though it has the address of one.
    holds = all(term.was is None for term in terms if term.held_by == "whole")
    sites = chain((term for term in terms if term.held_by != "whole"), _made(result.changes), _made(result.savings))
    holds = holds and all(site.was in table.get(site.address, (None,)) for site in sites)
    require(holds, "since", "a bound's earlier value is not the one in the certificate")


def _made(rows: Sequence[Row]) -> Sequence[Row]:
    return () if isinstance(rows, Listing) else rows


def _by_address(
    form: NormalForm | LinearForm, was: Mapping[int, Amount]
) -> dict[tuple[object, ...], list[Amount | None]]:
    """The earlier values that a site may show. One number can be both bounds, of which only one may differ."""
    bounds = sorted({*was, *map(opposite_of, was)})
    if isinstance(form, LinearForm):
        named, signs = form.addresses(bounds), [form.sign(owner_of(bound)) for bound in bounds]
    else:
        named = addresses(form.circulation, vectors.like(form.tails, bounds))
        signs = [-1 if form.circulation.is_negated[owner_of(bound)] else 1 for bound in bounds]
    table: dict[tuple[object, ...], list[Amount | None]] = {}
    for address, bound, sign in zip(named, bounds, signs, strict=True):
        table.setdefault(address, []).append(was[bound] * sign if bound in was else None)
    return table
