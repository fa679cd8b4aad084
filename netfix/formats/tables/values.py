"""From the text of a cell to its value. Every format goes through here."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar, cast

from netfix.base.errors import MOST_FAULTS, Faults, refusal
from netfix.base.exact import UNLIMITED, Number, NumberLimitError, format_number, parse_number, ratio
from netfix.base.text import quoted
from netfix.formats.options import ReadOptions
from netfix.formats.tables.decimals import by_its_own_mark, decide_mark, to_plain
from netfix.formats.tables.keys import NAME_KEYS
from netfix.model.network import CONSTANT_KEYS, GAIN_KEYS
from netfix.model.table import FIXED, Column, Price, Single, Table, Value

Text = TypeVar("Text", str, str | None)

_MAY_BE_ENDLESS = {"upper": 1, "max_upper": 1, "supply_max": 1, "demand_max": 1}
_MAY_BE_ENDLESS |= {"lower": -1, "min_lower": -1, "supply_min": -1, "demand_min": -1}
_MAY_BE_ENDLESS |= {"stock_max": 1}
_LEAST_WHOLE = {"priority": 1, "lead": 0}
_TRUTHS = dict.fromkeys(("true", "yes", "y", "1", "1.0"), True) | dict.fromkeys(("false", "no", "n", "0", "0.0"), False)
_INFINITY = re.compile(r"([+-]?)(?:\.?inf|infinity|∞)", re.IGNORECASE)


class BadValueError(Exception):
    """A text is no value of its key.

    Its arguments are the rest of the sentence `upper is "x", which ...`, and a hint.
    """


@dataclass(frozen=True)
class Dialect:
    """How one file writes its numbers."""

    # Brings a number to the form that `parse_number` reads.
    plain: Callable[[str], str] = str
    # Texts that --unlimited declared to mean "no bound".
    markers: Collection[str] = ()
    # Upper bounds that other programs take for "no bound", and netfix therefore will not guess at.
    is_ambiguous: Callable[[Number], bool] | None = None
    blank_advice: str = "leave the key out"
    # Whether `[1, 2]` is one value for each period.
    has_lists: bool = False
    # Of a text table. Empty if none of its numbers has a mark to go by.
    decimal_mark: str = ""


def list_text(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def read_value(key: str, text: str | None, dialect: Dialect) -> Value:
    if text is None or not (text := text.strip()):
        return None
    if not (dialect.has_lists and text[0] == "[" and text[-1] == "]"):
        return _read_single(key, text, dialect)
    if key in CONSTANT_KEYS:
        raise BadValueError("is a list", "write one value; it holds in every period")
    items = text[1:-1].split(",")
    values = {
        item: None if item.strip() in ("", "null", "None") else _read_single(key, item.strip(), dialect)
        for item in dict.fromkeys(items)
    }
    return tuple(map(values.__getitem__, items))


def _read_gain(key: str, text: str, dialect: Dialect) -> Number:
    try:
        value = parse_number(dialect.plain(text.removesuffix("%").rstrip().replace("\u2212", "-")))
    except ValueError as error:
        raise BadValueError("is not a number that netfix can read", "write one such as 0.98 or 2%") from error
    value = ratio(value.numerator, value.denominator * (100 if text.endswith("%") else 1))
    if value >= 1 if key == "loss" else value <= 0:
        raise BadValueError(
            "lets nothing arrive", "a gain is above 0, and a loss below 1 or 100%; to close an arc, give it upper 0"
        )
    return value


def _read_single(key: str, text: str, dialect: Dialect) -> Single:
    if key in GAIN_KEYS:
        return _read_gain(key, text, dialect)
    if key == "two_way":
        if text.lower() not in _TRUTHS:
            raise BadValueError("is neither true nor false", "write true, false, yes, no, 1 or 0")
        return _TRUTHS[text.lower()]
    is_bound = key in _MAY_BE_ENDLESS
    if is_bound and text in dialect.markers:
        return None
    try:
        value = parse_number(text if text.isdecimal() else dialect.plain(text.replace("\u2212", "-")))
    except NumberLimitError as error:
        raise BadValueError(str(error), "round it; the limits are listed in docs/formats.md") from error
    except ValueError:
        return _read_word(key, text, dialect)
    # A fraction such as -1/1 is always taken at its word.
    if is_bound and "/" not in text and _is_no_bound(key, text, value, dialect):
        return None
    if key in _LEAST_WHOLE and (value % 1 or value < _LEAST_WHOLE[key]):
        raise BadValueError(f"is not a whole number of {_LEAST_WHOLE[key]} or more", "write one, such as 2")
    if key == "stock_start" and value < 0:
        raise BadValueError("is negative", "a stock is 0 or more")
    if key.endswith("penalty") and value < 0:
        raise BadValueError("is negative", "a penalty is 0 or more, or fixed")
    return value


def _is_no_bound(key: str, text: str, value: Number, dialect: Dialect) -> bool:
    """Whether --unlimited names the number. One that other programs take for no bound is refused."""
    if dialect.markers and any(_means(marker, value) for marker in dialect.markers):
        return True
    if key == "upper" and dialect.is_ambiguous and dialect.is_ambiguous(value):
        hint = f"if it does here, add --unlimited {text}; for a real bound write {value.numerator}/{value.denominator}"
        raise BadValueError('often means "no bound"', hint)
    return False


def _means(marker: str, value: Number) -> bool:
    try:
        return parse_number(marker) == value
    except ValueError:
        return False


def _refuse_currency(key: str, text: str) -> None:
    signs = [character for character in text[:50] if unicodedata.category(character) == "Sc"]
    if signs and any(map(str.isdecimal, text[:50])):
        raise BadValueError(
            f"is not a number, because of the currency sign {quoted(signs[0])}",
            f"write the number alone; in a table the sign can go into the header, as in {key} ({signs[0]})",
        )


def _read_word(key: str, text: str, dialect: Dialect) -> Single:
    _refuse_currency(key, text)
    infinity = _INFINITY.fullmatch(text)
    sign = 0 if not infinity else -1 if infinity[1] == "-" else 1
    if key.endswith("penalty"):
        if text.lower() == FIXED or sign > 0:
            return FIXED
        raise BadValueError("is not a number", "write a price such as 5 or 0.5, or fixed")
    side = _MAY_BE_ENDLESS.get(key)
    if side and (text.lower() == "unlimited" or sign == side):
        return UNLIMITED * side
    if side and sign:
        raise BadValueError(
            "no flow can meet", f"write {'inf' if side > 0 else '-inf'} for no bound, or {dialect.blank_advice}"
        )
    if sign or text.lower() == "unlimited":
        if key == "cost":
            # Only --min-cost uses costs, so only it refuses this one.
            return UNLIMITED * (sign or 1)
        raise BadValueError(
            "is not finite",
            "write a number" + (f", or use {key}_max for a range" if f"{key}_max" in _MAY_BE_ENDLESS else ""),
        )
    advice = f", or {dialect.blank_advice} for no limit" if side and dialect.blank_advice else ""
    raise BadValueError("is not a number", f"write a number such as 120 or 0.5{advice}")


def spelled(key: str, value: Value, dialect: Dialect | None = None) -> str:
    """The text of a value, such that a file of this dialect does not take it for "no bound"."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, tuple):
        return list_text(spelled(key, item, dialect) or "null" for item in value)
    if key == "two_way":
        return "true" if value else "false"
    text = format_number(value)
    if dialect is None or isinstance(value, float) or (value >= 0 and not dialect.markers):
        return text
    with suppress(BadValueError):
        if read_value(key, text, replace(dialect, plain=str)) == value:
            return text
    return f"{value.numerator}/{value.denominator}"


def read_option(option: str, key: str, text: str) -> Price:
    """A price or an exact amount from the command line."""
    try:
        value = read_value(key, text, Dialect(blank_advice=""))
        if value is None:
            raise BadValueError("is empty", "give it a value")
    except BadValueError as error:
        raise refusal(f"{option} is {quoted(text)}, which {error.args[0]}", error.args[1]) from error
    return cast(Price, value)


def read_table(texts: Table, dialect: Dialect, faults: Faults, labels: dict[str, str] | None = None) -> Table:
    """The table with its number columns parsed. `labels` are the headers as typed."""
    columns: dict[str, Column[Value]] = {}
    for key in texts.columns:
        column = texts.labels(key)
        if key in NAME_KEYS:
            columns[key] = column
            continue
        values, bad = [], {}
        for text in column.values:
            try:
                values.append(read_value(key, text, dialect))
            except BadValueError as error:
                values.append(None)
                bad[text] = error.args
        for row in first_few(column.rows_where(bad.__contains__) if bad else []):
            problem, hint = bad[column[row]]
            label = (labels or {}).get(key, key)
            faults.add_at(
                texts.place(row, key), f"{label} is {quoted(str(column[row]).strip())}, which {problem}", hint
            )
        columns[key] = Column(values, column.codes)
    return replace(texts, columns=columns)


def first_few(rows: Iterable[int]) -> list[int]:
    """The rows to report, and one more, so that the message can say that there are more."""
    return [row for row, _ in zip(rows, range(MOST_FAULTS + 1), strict=False)]


def unreadable(key: str, texts: Collection[str]) -> dict[str, BadValueError]:
    """The texts that cannot be values of the key, whatever their decimal mark."""
    bad = {}
    for text in texts:
        errors = []
        for mark in ".,":
            try:
                read_value(key, text, Dialect(partial(to_plain, mark=mark), has_lists=True))
                break
            except BadValueError as error:
                errors.append(error)
        else:
            bad[text] = errors[0]
    return bad


def one_form(names: Column[Text]) -> Column[Text]:
    """Accents as single characters: macOS stores them apart, and the two forms look alike."""
    if all(name is None or name.isascii() for name in names.values):
        return names
    return names.map(lambda name: unicodedata.normalize("NFC", name) if name else name)


def table_dialect(plain: Callable[[str], str] = str, markers: Collection[str] = ()) -> Dialect:
    return Dialect(plain, markers, lambda upper: upper == -1, "leave the cell empty")


def text_dialect(texts: Table, separator: str, options: ReadOptions) -> Dialect:
    """The dialect of a text table, whose numbers share one decimal mark."""
    mark = options.decimal or decide_mark(texts, separator)
    return replace(table_dialect(partial(to_plain, mark=mark or "."), options.unlimited), decimal_mark=mark)


def sheet_dialect(options: ReadOptions) -> Dialect:
    """The dialect of a sheet, where each number shows its own decimal mark."""
    return table_dialect(partial(by_its_own_mark, mark=options.decimal), options.unlimited)
