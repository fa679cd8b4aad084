"""Checks what a result says about an earlier version against the table of edits in its certificate."""

from collections.abc import Mapping
from itertools import chain

from netfix.base import vectors
from netfix.base.exact import Amount, size_of
from netfix.model.linear.form import LinearForm
from netfix.model.listing import Listing
from netfix.model.normal import NormalForm
from netfix.model.results import Findings, Site
from netfix.model.sites import addresses
from netfix.proof.claims import require


def prove_earlier_values(form: NormalForm | LinearForm, result: Findings) -> None:
    """Rows that are still in columns get these values from that same table."""
    faults, reasons, changes = (
        () if isinstance(rows, Listing) else rows for rows in (result.bottlenecks, result.reasons, result.changes)
    )
    terms = (term for each in chain(faults, reasons) for term in each.bounds or () if term.held_by != "whole")  # type: ignore[attr-defined]
    table = _by_address(form, result.certificate.since or {})
    sites: list[Site] = [*terms, *changes]
    holds = all(site.was in table.get(site.address, (None,)) for site in sites)
    require(holds, "since", "a bound's earlier value is not the one in the certificate")
    if isinstance(form, NormalForm) and not isinstance(result.reasons, Listing):
        for reason in (reason for reason in result.reasons if reason.bounds is not None):
            needs, allows = (
                sum(size_of(term.value) for term in reason.bounds or () if term.adds_to == side)
                for side in ("needs", "allows")
            )
            require((needs, allows) == (reason.needs, reason.allows), "reasons", "their bounds do not add up")


def _by_address(
    form: NormalForm | LinearForm, was: Mapping[int, Amount]
) -> dict[tuple[object, ...], list[Amount | None]]:
    """One number can be both bounds of an arc, of which only one may have been different."""
    bounds = sorted({bound ^ side for bound in was for side in (0, 1)})
    if isinstance(form, LinearForm):
        named, signs = form.addresses(bounds), [form.sign(bound // 2) for bound in bounds]
    else:
        named = addresses(form.circulation, vectors.like(form.tails, bounds))
        signs = [-1 if form.circulation.is_negated[bound // 2] else 1 for bound in bounds]
    table: dict[tuple[object, ...], list[Amount | None]] = {}
    for address, bound, sign in zip(named, bounds, signs, strict=True):
        table.setdefault(address, []).append(was[bound] * sign if bound in was else None)
    return table
