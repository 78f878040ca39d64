"""The unit that a header names, as in `TFM (lb)` or `temp_F`, and its worth in ours."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from sealamprey.inputs import limits
from sealamprey.inputs.schema import InputColumn, fold_header

_FOOT, _POUND = 0.3048, 0.45359237
#: For each kind of quantity, the size of each unit by its spellings, folded.
_SIZES = {
    "length": {
        "mm millimetres millimeters": 1e-3,
        "cm centimetres centimeters": 1e-2,
        "m metres meters": 1,
        "km kilometres kilometers": 1e3,
        "in inch inches": _FOOT / 12,
        "ft feet foot": _FOOT,
        "yd yards": 3 * _FOOT,
        "mi miles": 5280 * _FOOT,
    },
    "area": {
        "m2 sqm squaremetres squaremeters": 1,
        "ha hectare hectares": 1e4,
        "km2 sqkm squarekilometres squarekilometers": 1e6,
        "ft2 sqft squarefeet": _FOOT**2,
        "ac acre acres": 43_560 * _FOOT**2,
        "mi2 sqmi sqmiles squaremiles": (5280 * _FOOT) ** 2,
    },
    "weight": {
        "g grams": 1e-3,
        "kg kgs kgai kilograms": 1,
        "tonnes": 1e3,
        "oz ounces": _POUND / 16,
        "lb lbs lbai lbsai pound pounds": _POUND,
    },
    "flow": {"m3s m3sec cms cumecs": 1, "cfs ft3s ft3sec cufts": _FOOT**3, "ls lps": 1e-3},
    "temperature": {
        "c degc degreesc celsius": 1,
        "f degf degreesf fahrenheit": 5 / 9,
    },
    "time": {"min mins minutes": 1 / 60, "h hr hrs hours": 1, "days": 24},
    "volume": {"l litres liters": 1, "gal gallons": 3.785411784},
    "number": {"thousands x1000 1000s 000s": 1e3, "millions": 1e6},
}
_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_WORDS = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+")
#: What follows the unit of a lampricide, or stands in brackets in its place.
_ACTIVE = re.compile(r"\b(of )?(a\.? ?i\b\.?|active( ingredient)?)", re.I)
_OWN = re.compile(r"_(km2|m2|m3s|ha|mm|m|c|kg|g)(?= |$)|^(hours)_")


@dataclass(frozen=True)
class Unit:
    quantity: str
    size: float
    #: What it reads where the unit of size 1 reads 0.
    zero: float = 0


_UNITS = {
    spelling: Unit(quantity, size, 32 * ("fahrenheit" in spellings))
    for quantity, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}


@dataclass(frozen=True)
class Heading:
    #: Folded, and without the unit.
    name: str
    unit: Unit | None = None
    #: What stands in brackets at its end.
    bracket: str = ""


@lru_cache(maxsize=4096)
def heading(header: str) -> Heading:
    text = header[: limits.CODE_CHARACTERS].replace("º", "°")
    text = _ACTIVE.sub("", unicodedata.normalize("NFKC", text))
    if found := _BRACKET.search(text):
        parts = [found[1], *re.split("[,;]", found[1])]
        unit = next(filter(None, (_UNITS.get(fold_header(part)) for part in parts)), None)
        if unit or not (outside := heading(text[: found.start()])).unit:
            return Heading(fold_header(text[: found.start()]), unit, found[1].strip(" ,;"))
        return outside
    words = _WORDS.findall(text)
    for start in range(max(len(words) - 4, 0), len(words)):
        if unit := _UNITS.get(fold_header("".join(words[start:]))):
            return Heading(fold_header("".join(words[:start])), unit)
    return Heading(fold_header(text))


def own_unit(column: InputColumn) -> Unit:
    found = _OWN.search(column.name)
    return _UNITS[found[1] or found[2]] if found else Unit("number", 1)


def is_named_by(column: InputColumn, header: str) -> bool:
    """Whether a header is one of the column's own, but for its unit."""
    names = (*column.spellings, *column.aliases)
    without_unit = [heading(name).name for name in names if own_unit(column).quantity != "number"]
    return heading(header).name in (*map(fold_header, names), *without_unit)


def converts(column: InputColumn, header: str) -> bool:
    unit = heading(header).unit
    return column.is_number and unit is not None and unit.quantity == own_unit(column).quantity


def as_headed(column: InputColumn, header: str) -> InputColumn:
    """The column, ready to convert from the unit that its header names."""
    theirs, ours = heading(header).unit, own_unit(column)
    if theirs is None or not converts(column, header):
        return column
    return replace(column, scale=theirs.size / ours.size, zero=theirs.zero)
