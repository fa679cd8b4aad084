"""What a cell's number format says about its meaning: a date, a percentage, or just a number."""

import datetime
import re
from decimal import Decimal
from enum import Enum, auto
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

from netfix.formats.workbook.markup import children
from netfix.formats.workbook.rounding import SIGNIFICANT_DIGITS

# Built-in formats of East Asian and Thai versions, which a file uses without spelling them out.
_LOCAL_FORMATS = dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 82)], "yyyy-mm-dd") | {67: "0%", 68: "0%"}
# Quoted or escaped text, which is shown as it is.
_LITERAL = re.compile(r'"[^"]*"|\\.')
# Padding, and colours, conditions and currencies in brackets.
_UNSEEN = re.compile(r"[_*].|\[[^\]]*\]")


class Look(Enum):
    NUMBER = auto()
    DATE = auto()
    # 0.15 shows as 15%.
    PERCENT = auto()
    # 15 shows as 15%, since the sign is only text in the format.
    PERCENT_SIGN = auto()


def looks_by_style(stylesheet: Element) -> dict[str, Look]:
    """The look of each cell style, under its number as a cell states it. Fonts, fills and borders are not read."""
    codes = BUILTIN_FORMATS | _LOCAL_FORMATS
    for own in children(stylesheet, "numFmts/numFmt"):
        codes[int(own.attrib["numFmtId"])] = own.get("formatCode", "")
    looks = {number: _look_of(code) for number, code in codes.items()}
    # Some programs wrap a style in alternatives, of which the first will do.
    wrapped = (each for styles in children(stylesheet, "cellXfs") for each in styles)
    styles = enumerate(next(each.iterfind(".//{*}xf"), each) for each in wrapped)
    return {str(index): looks.get(int(style.get("numFmtId") or 0), Look.NUMBER) for index, style in styles}


def _look_of(code: str) -> Look:
    if is_date_format(code):
        return Look.DATE
    if "%" in _UNSEEN.sub("", _LITERAL.sub("", code)):
        return Look.PERCENT
    return Look.PERCENT_SIGN if any(text.strip('"\\ ') == "%" for text in _LITERAL.findall(code)) else Look.NUMBER


def number_text(number: float) -> str:
    """A number to the digits that Excel keeps, with no exponent."""
    return format(Decimal(f"{number:.{SIGNIFICANT_DIGITS}g}"), "f")


def percent_text(text: str, look: Look) -> str:
    """The percentage that a number shows, to all its digits."""
    return f"{Decimal(text).scaleb(2):f}%" if look is Look.PERCENT else f"{text}%"


def date_text(moment: object) -> str:
    return moment.isoformat().removesuffix("T00:00:00") if isinstance(moment, datetime.datetime) else str(moment)
