"""A digest of the problem, the same however the file spells it. Saved results hold it, so it must not change."""

import hashlib

from netfix.base import vectors
from netfix.base.exact import UNLIMITED
from netfix.model.circulation import Circulation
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
        residues = list(map(_residue, column.values))
        digest.update(key.encode())
        if len(set(residues)) == 1:
            digest.update(str(residues[0]).encode())
        else:
            digest.update(vectors.to_bytes(vectors.like(column.codes, residues)[column.codes]))
    return digest.hexdigest()


def _residue(value: Single) -> int:
    if value is None or isinstance(value, str | float):
        return _WORD_RESIDUES[value]
    return int(value.numerator * 0x9E3779B97F4A7C15 + value.denominator) % _PRIME
