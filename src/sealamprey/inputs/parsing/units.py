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
        "ac acre acres acreage": 43_560 * _FOOT**2,
        "mi2 sqmi sqmiles squaremiles": (5280 * _FOOT) ** 2,
    },
    "weight": {
        "g grams": 1e-3,
        "kg kgs kgai kilograms": 1,
        "tonnes": 1e3,
        "oz ounces": _POUND / 16,
        "lb lbs lbai lbsai pound pounds": _POUND,
    },
    "flow": {"m3s m3sec cms cumecs": 1, "cfs ft3s ft3sec cufts cuftsec": _FOOT**3, "ls lps": 1e-3},
    "temperature": {
        "c degc degreesc celsius": 1,
        "f degf degreesf fahrenheit": 5 / 9,
    },
    "time": {"min mins minutes": 1 / 60, "h hr hrs hours": 1, "days": 24},
    "volume": {"l litres liters": 1, "gal gallons": 3.785411784},
    "number": {
        "hundreds x100": 1e2,
        "thousands x1000 1000s 000s 000 103 x103": 1e3,
        "millions 106 x106": 1e6,
    },
}
_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
WORDS = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+")
#: What follows the unit of a lampricide, or stands in brackets in its place.
_ACTIVE = re.compile(r"\b(of )?(a\.? ?i\b\.?|active( ingredient)?)", re.I)
_SHORT = ("lb", "kg", "ft", "ha", "mm", "cm", "km")
#: In brackets, these may mean that a count is scaled.
_SCALED = re.compile(r"\d|^k$|log|^ln$", re.I)
_OFFSET = re.compile(r"(?:utc|gmt) ?([-+−])0?(\d|1[0-2])(:?00)?")
#: Those named after a region keep daylight saving time.
ZONES = {
    "eastern": "America/New_York",
    "central": "America/Chicago",
    "atlantic": "America/Halifax",
    "mountain": "America/Denver",
    "pacific": "America/Los_Angeles",
    "edt": "Etc/GMT+4",
    "est": "Etc/GMT+5",
    "cdt": "Etc/GMT+5",
    "cst": "Etc/GMT+6",
    "utc": "UTC",
    "gmt": "UTC",
}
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
class HeaderParts:
    #: Folded, and without the unit.
    name: str
    unit: Unit | None = None
    #: What stands in brackets at its end.
    bracket: str = ""


@lru_cache(maxsize=4096)
def heading(header: str) -> HeaderParts:
    text = header[: limits.CODE_CHARACTERS].replace("º", "°")
    text = _ACTIVE.sub("", unicodedata.normalize("NFKC", text))
    if found := _BRACKET.search(text):
        parts = [found[1], *re.split("[,;]", found[1])]
        unit = next(filter(None, (_UNITS.get(fold_header(part)) for part in parts)), None)
        if unit or not (outside := heading(text[: found.start()])).unit:
            return HeaderParts(fold_header(text[: found.start()]), unit, found[1].strip(" ,;"))
        return outside
    words = WORDS.findall(text)
    for start in range(max(len(words) - 4, 0), len(words)):
        if unit := _UNITS.get(fold_header("".join(words[start:]))):
            return HeaderParts(fold_header("".join(words[:start])), unit)
    for at, word in enumerate(words):  # As in `Acres treated`. Short ones may be other words.
        if (len(word) > 2 or word.lower() in _SHORT) and (unit := _UNITS.get(word.lower())):
            return HeaderParts(fold_header("".join(words[:at] + words[at + 1 :])), unit)
    return HeaderParts(fold_header(text))


def own_unit(column: InputColumn) -> Unit:
    found = _OWN.search(column.name)
    return _UNITS[found[1] or found[2]] if found else Unit("number", 1)


def is_named_by(column: InputColumn, header: str) -> bool:
    """Whether a header is one of the column's own, but for its unit."""
    names = (*column.spellings, *column.aliases)
    measured = column.kind == "time" or own_unit(column).quantity != "number"
    without_unit = [heading(name).name for name in names if measured]
    return heading(header).name in (*map(fold_header, names), *without_unit)


def converts(column: InputColumn, header: str) -> bool:
    if column.kind == "time":
        return bool(_zone(header))
    unit = heading(header).unit
    return column.is_number and unit is not None and unit.quantity == own_unit(column).quantity


def as_headed(column: InputColumn, header: str) -> InputColumn:
    """The column, ready to convert from the unit or time zone that its header names."""
    if column.kind == "time":
        return replace(column, zone=_zone(header))
    theirs, ours = heading(header).unit, own_unit(column)
    if theirs is None or not converts(column, header):
        return column
    return replace(column, scale=theirs.size / ours.size, zero=theirs.zero)


def in_doubt(column: InputColumn, header: str) -> str:
    """What a header says of its unit, if that matters to the column and does not convert."""
    found = heading(header)
    if converts(column, header):
        return ""
    if column.kind == "time":
        return found.bracket * bool(re.search(r"utc|gmt|^\w{1,2}[sd]t$", found.bracket, re.I))
    if column.kind not in ("count", "number"):
        return ""
    if own_unit(column).quantity == "number":
        return found.bracket * bool(_SCALED.search(found.bracket) and not found.unit)
    return found.bracket or header * bool(found.unit and found.unit.quantity == "volume")


def _zone(header: str) -> str:
    named = heading(header).bracket.casefold()
    if offset := _OFFSET.fullmatch(named):
        return f"Etc/GMT{'-' if offset[1] == '+' else '+'}{offset[2]}"  # These count westward.
    return ZONES.get(named, "")
