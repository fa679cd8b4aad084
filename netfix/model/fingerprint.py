"""A digest of the problem, the same however the file spells it. Saved results hold it, so it must not change."""

import hashlib
from collections.abc import Sequence
from typing import cast

from netfix.base import vectors
from netfix.base.exact import UNLIMITED
from netfix.base.vectors import Vector
from netfix.model.circulation import Circulation
from netfix.model.model import Model
from netfix.model.table import FIXED, Column, Single

_PRIME = 2**59 - 55
_WORD_RESIDUES: dict[Single, int] = {None: -1, FIXED: -2, UNLIMITED: -3, -UNLIMITED: -4}


def fingerprint(circulation: Circulation) -> str:
    network = circulation.network
    digest = hashlib.sha256("\0".join(map(str, [*network.names, *network.periods])).encode(errors="surrogatepass"))
    for ends in (circulation.tails, circulation.heads, circulation.twins):
        digest.update(vectors.to_bytes(ends))
    columns: dict[str, Column[Single]] = circulation.columns._asdict() | (
        circulation.gains._asdict() if circulation.gains else {}
    )
    for key, column in sorted(columns.items()):
        residues = _residues(column)
        digest.update(key.encode())
        is_uniform = len(set(residues.tolist())) == 1
        digest.update(str(residues[0]).encode() if is_uniform else vectors.to_bytes(residues[column.codes]))
    return digest.hexdigest()


def model_fingerprint(model: Model) -> str:
    digest = hashlib.sha256("\0".join(model.names).encode(errors="surrogatepass"))
    constraints, variables, coefficients = model.terms
    order = vectors.order(constraints * model.variables + variables)
    for part in (constraints, variables, _residues(coefficients.like(order))[coefficients.like(order).codes]):
        digest.update(vectors.to_bytes(part[order]))
    for column in cast(Sequence[Column[Single]], model.columns):
        digest.update(vectors.to_bytes(_residues(column)[column.codes]))
    marked = map(sorted, (model.equalities, model.whole, model.given))
    digest.update(repr([model.decisions, model.maximise, _residue(model.cost_constant), *marked]).encode())
    return digest.hexdigest()


def _residues(column: Column[Single]) -> Vector:
    return vectors.like(column.codes, map(_residue, column.values))


def _residue(value: Single) -> int:
    if value is None or isinstance(value, str | float):
        return _WORD_RESIDUES[value]
    return int(value.numerator * 0x9E3779B97F4A7C15 + value.denominator) % _PRIME
