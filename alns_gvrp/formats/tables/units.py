"""The words of a header, and the units that they may name."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping

MILE_KM = 1.609344
POUND_KG = 0.45359237
US_GALLON_L = 3.785411784

Units = Mapping[str, float]

_CURRENCY_WORDS = "usd|eur|gbp|cad|aud|chf|inr|jpy|cny|brl|mxn|pln|sek|nok|dkk|dollars?|euros?"
_NOISE = re.compile(rf"{_CURRENCY_WORDS}|optional|required")


def words(text: str) -> list[str]:
    """Lower-case words without accents. `/` is "per"; a currency says nothing and is dropped."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    plain = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain).replace("/", " per ")
    plain = re.sub(r"(?<=\w) ?\(?#\)?$", " no", plain)  # "Customer #" is not "Customer".
    found = re.findall(r"[^\W_]+|[%¢]", plain.casefold())
    return [word for word in found if not _NOISE.fullmatch(word)]


def squeezed(text: str) -> str:
    """The text with case, spaces and punctuation taken out, for comparing names."""
    return "".join(words(text))


def unit_of(unit_words: list[str]) -> str:
    """The key of a unit in the tables below; "in kg" is "kg"."""
    return "".join(unit_words[1:] if unit_words[:1] == ["in"] and unit_words[1:] else unit_words)


def _units(*groups: tuple[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in groups for name in names.split()}


# Each table gives the size of its units in kg, seconds or km. A bare "ton" is left out on
# purpose: it is 907, 1,000 or 1,016 kg, depending on the reader.
MASS = _units(
    ("kg kgs kilo kilos kilogram kilograms", 1),
    ("g gram grams", 0.001),
    ("t tonne tonnes metricton metrictons", 1000),
    ("lb lbs pound pounds", POUND_KG),
    ("oz ounce ounces", POUND_KG / 16),
    ("shortton shorttons uston ustons", POUND_KG * 2000),
)
SPANS = _units(
    ("s sec secs second seconds", 1),
    ("min mins minute minutes minuten minutos", 60),
    ("h hr hrs hour hours", 3600),
)
CLOCK_FORMATS = ("hhmm", "hmm", "hhmmss", "hmmss", "24h", "ampm", "amperpm", "local", "localtime")
TIME = SPANS | dict.fromkeys(CLOCK_FORMATS, 1.0)
LENGTH = _units(
    ("km kms kilometre kilometres kilometer kilometers", 1),
    ("m metre metres meter meters", 0.001),
    ("mi mile miles", MILE_KM),
    ("ft foot feet", 0.0003048),
)
DEGREES = _units(("deg degree degrees dd decimal decimaldegrees wgs84 epsg4326 gps n", 1), ("e", 1))
MONEY = _units(("perday perroute pertrip pervehicle", 1))
PER_KM = {f"per{name}": 1 / km for name, km in LENGTH.items() if km >= 1}
PER_HOUR = {f"per{name}": 3600 / seconds for name, seconds in SPANS.items()}

# Amounts of fuel convert only within a family: a CNG tank's litres of water are not m3 of gas.
_LITRES = _units(
    ("l lt ltr litre litres liter liters", 1),
    ("gal gals gallon gallons usgal usgallon usgallons", US_GALLON_L),
    ("impgal ukgal imperialgallon imperialgallons", 4.54609),
)
_GAS = _units(("m3 sm3 scm cubicmetre cubicmetres cubicmeter cubicmeters", 1), ("scf", 0.028316847))
_ENERGY = _units(("kwh", 1), ("wh", 0.001), ("mj", 1 / 3.6))


def amounts_of(fuel_unit: str) -> dict[str, float]:
    """The units that convert to `fuel_unit`, each with its size in that unit."""
    own = squeezed(fuel_unit)
    for family in (_LITRES, _GAS, _ENERGY, MASS):
        if own in family:
            return {name: size / family[own] for name, size in family.items()}
    return {own: 1.0}


def consumptions_of(fuel_unit: str) -> dict[str, float]:
    """Fuel for a distance, each with its size in `fuel_unit` for 100 km."""
    spans = {name: km for name, km in LENGTH.items() if km >= 1}
    spans |= {f"100{name}": 100 * km for name, km in spans.items()}
    amounts = amounts_of(fuel_unit) | {"": 1.0}
    return {
        f"{amount}per{span}": size * (100 / km)
        for amount, size in amounts.items()
        for span, km in spans.items()
    }


def economies_of(fuel_unit: str) -> dict[str, float]:
    """Distance for an amount of fuel. Each factor, divided by the figure, is fuel for 100 km."""
    economies = {
        f"{span}per{amount}": size * 100 / km
        for amount, size in amounts_of(fuel_unit).items()
        for span, km in LENGTH.items()
        if km >= 1
    }
    short = {"mpg": "mipergal", "kmpl": "kmperl"}
    return economies | {name: economies[full] for name, full in short.items() if full in economies}


def examples(units: Units) -> str:
    """One spelling of each size, for a message."""
    first = {size: name for name, size in reversed(list(units.items()))}
    names = [name for name in units if name in first.values()][:6]
    return ", ".join(name.replace("per", "/") for name in names) or "none"
