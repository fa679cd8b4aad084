"""Tells a result that lost digits on being parsed to floats from one that is wrong."""

import math
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction

from netfix.base.errors import refusal
from netfix.base.exact import format_number
from netfix.model.network import Network

# A decimal of so many digits comes back from a float as it was.
_SAFE_DIGITS = 15


def refuse_if_rounded(parsed: Mapping[str, object], network: object) -> None:
    """For a parsed result that failed its proof: refuse to judge it, if rounding to floats may be the cause."""
    numbers = list(_numbers_in(parsed))
    floats = [Decimal(repr(float(number))) for number in numbers if isinstance(number, float)]
    if not floats:
        return
    places = _most_places(floats)
    if isinstance(network, Network):
        # A penalty is a price times an amount, and has the decimal places of both.
        places = max(places, _stated_places(network, of_prices=True) + _stated_places(network, of_prices=False))
    largest = max(abs(number) for number in numbers)
    if largest == math.inf or Decimal(largest).adjusted() + 1 + places > _SAFE_DIGITS:
        raise refusal(
            "the result was parsed to floats, which may have cut its digits, so it can be neither proved nor refuted",
            "pass the path of the saved JSON, or parse it with json.loads(text, parse_float=decimal.Decimal)",
            "result",
        )


def _numbers_in(value: object) -> Iterator[int | float]:
    if isinstance(value, Mapping | list | tuple):
        items = value.values() if isinstance(value, Mapping) else value
        for item in items:
            yield from _numbers_in(item)
    elif isinstance(value, int | float):
        yield value


def _stated_places(network: Network, of_prices: bool) -> int:
    """The most decimal places that the network's prices have, or its other numbers."""
    stated = [*network.defaults.values()] if of_prices else []
    for table in (network.arcs, network.nodes):
        keys = (key for key in table.columns if key.endswith(("penalty", "cost")) == of_prices)
        stated += [value for key in keys for value in table.stated(key) if isinstance(value, Fraction)]
    texts = (format_number(value) for value in stated if isinstance(value, Fraction))
    return _most_places(Decimal(text) for text in texts if "/" not in text)


def _most_places(numbers: Iterable[Decimal]) -> int:
    exponents = (number.as_tuple().exponent for number in numbers)
    return max([0, *(-exponent for exponent in exponents if isinstance(exponent, int))])
