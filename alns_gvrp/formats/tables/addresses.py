"""One line of address, from the columns that hold its parts."""

from __future__ import annotations

import re
from itertools import takewhile

from alns_gvrp.formats.tables.table import Table

_PARTS = ("address", "address2", "city", "state", "postcode")


def addresses(table: Table) -> list[str | None]:
    """For each row, text such as `1 Elm St, Suite 4, Ames, IA 50010`."""
    rows = zip(*map(table.texts, _PARTS), strict=True)
    return [_line(*(part or "" for part in row)) or None for row in rows]


def _line(street: str, *parts: str) -> str:
    """The first column may hold the whole address already. But "1 Ames St" names no city."""
    known = _words(" ".join(parts))
    ending = takewhile(known.__contains__, reversed(_words(street)))
    said = {*ending, *_words(street.partition(",")[2])}
    second, city, *region = ("" if said.issuperset(_words(part)) else part for part in parts)
    return ", ".join(filter(None, (street, second, city, " ".join(region).strip())))


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text.casefold())
