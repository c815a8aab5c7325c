"""A VRPLIB file's specifications and sections, as arrays.

The vrplib package parses them. It trusts its input: it drops node numbers unread, lets a repeated
key win and names no line in its errors. So the lines are vetted before it sees them.
"""

from __future__ import annotations

import logging
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from alns_gvrp.formats.benchmarks.lines import Line, lines_of
from alns_gvrp.model import limits
from alns_gvrp.model.errors import InputError
from alns_gvrp.model.wording import quoted

log = logging.getLogger("alns_gvrp")

# Halves of a symmetric matrix, and the diagonal where each starts. The columns of one half are
# the rows of the other.
_TRIANGLES = {
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}
_CHOICES = {
    "TYPE": ("CVRP", "ACVRP", "VRPTW", "CVRPTW", "HFVRP"),
    "EDGE_WEIGHT_TYPE": ("EUC_2D", "EXPLICIT"),
    "EDGE_WEIGHT_FORMAT": ("FULL_MATRIX", *_TRIANGLES, "FUNCTION"),
    "NODE_COORD_TYPE": ("TWOD_COORDS", "NO_COORDS"),
}
_COUNTS = ("DIMENSION", "VEHICLES")
_NUMBERS = ("CAPACITY", "SERVICE_TIME")
_REMARKS = ("NAME", "COMMENT", "DISPLAY_DATA_TYPE")
# For each section of numbered rows: the count that it must match, and its columns.
_TABLES = {
    "NODE_COORD_SECTION": ("DIMENSION", ("node", "x", "y")),
    "DISPLAY_DATA_SECTION": ("DIMENSION", ("node", "x", "y")),
    "DEMAND_SECTION": ("DIMENSION", ("node", "demand")),
    "TIME_WINDOW_SECTION": ("DIMENSION", ("node", "earliest", "latest")),
    "SERVICE_TIME_SECTION": ("DIMENSION", ("node", "service time")),
    "CAPACITY_SECTION": ("VEHICLES", ("vehicle", "capacity")),
    "VEHICLES_FIXED_COST_SECTION": ("VEHICLES", ("vehicle", "fixed cost")),
    "VEHICLES_UNIT_DISTANCE_COST_SECTION": ("VEHICLES", ("vehicle", "distance cost")),
}
_SECTIONS = (*_TABLES, "EDGE_WEIGHT_SECTION", "DEPOT_SECTION")
_KEYWORD = re.compile(r"([A-Za-z]\w*+)\s*+(?::(.*))?")
_MODELLED = "only CVRP, VRPTW and HFVRP with one depot are read"


@dataclass
class _Layout:
    specifications: dict[str, Any] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)

    def required(self, key: str) -> Any:
        if key not in self.specifications:
            raise InputError(f"{key} is missing")
        return self.specifications[key]


def parse_layout(text: str) -> dict[str, Any]:
    """Each specification and section, by its name in lower case and without `_SECTION`."""
    from vrplib.parse import parse_vrplib

    layout = _split(text)
    size, weights = layout.required("DIMENSION"), layout.required("EDGE_WEIGHT_TYPE")
    depot = _depot(layout.sections.pop("DEPOT_SECTION", None), size)
    vetted = [f"EDGE_WEIGHT_TYPE: {weights}", "EDGE_WEIGHT_FORMAT: FULL_MATRIX"]
    for name in layout.sections:
        if (key := name.removesuffix("_SECTION")) in layout.specifications:
            raise InputError(f"{key} and {name} are both given")
        vetted += [name, *(_table(layout, name) if name in _TABLES else _edge_weights(layout))]
    # Without the flag it would build a matrix of every distance between the coordinates.
    arrays = parse_vrplib("\n".join(vetted), compute_edge_weights=False)
    if depot != 1:
        _put_first(depot, size, arrays)
    return {**arrays, **{key.lower(): value for key, value in layout.specifications.items()}}


def _split(text: str) -> _Layout:
    layout, section = _Layout(), None
    for line in lines_of(text):
        keyword = _KEYWORD.fullmatch(line.text)
        if keyword is None:
            if section is None:
                raise line.error(f"expected 'KEY : value' or a section, not {quoted(line.text)}")
            layout.sections[section].append(line)
            if section != "EDGE_WEIGHT_SECTION":
                of_vehicles = section in _TABLES and _TABLES[section][0] == "VEHICLES"
                limit = limits.VEHICLE_COUNT if of_vehicles else limits.SITES
                limit.enforce(len(layout.sections[section]))
            continue
        key = keyword[1].upper()
        if key == "EOF":
            return layout
        if key in layout.sections or (key in layout.specifications and key != "COMMENT"):
            raise line.error(f"{key} is given twice")
        if key in _SECTIONS and not keyword[2]:
            layout.sections[section := key] = []
        else:
            layout.specifications[key] = _specification(line, key, (keyword[2] or "").strip())
            section = None
    if section != "DEPOT_SECTION":
        raise InputError("the file ends without EOF: is it cut short?")
    return layout


def _specification(line: Line, key: str, value: str) -> Any:
    if key in _REMARKS:
        return value
    if key in _NUMBERS:
        return line.value(value, key)
    if key in _COUNTS:
        count = line.whole(value, key)
        (limits.SITES if key == "DIMENSION" else limits.VEHICLE_COUNT).enforce(count)
        return count
    if key not in _CHOICES:
        raise line.error(f"{quoted(key)} is not supported: {_MODELLED}")
    if value.upper() not in _CHOICES[key]:
        raise line.error(f"{key} {quoted(value)} is not supported, only {', '.join(_CHOICES[key])}")
    return value.upper()


def _table(layout: _Layout, name: str) -> list[str]:
    """The section's rows in the order of their numbers, each present once."""
    count, columns = _TABLES[name]
    size, lines = layout.required(count), layout.sections[name]
    rows: dict[float, str] = {}
    for line in lines:
        values = line.values(columns)
        number = values[0]
        if number in rows or not (number.is_integer() and 1 <= number <= size):
            cause = "is repeated" if number in rows else f"is not one of 1 to {size} ({count})"
            raise line.error(f"{columns[0]} {number:g} {cause}")
        rows[number] = " ".join(map(repr, values))
    if len(rows) != size or not size:
        raise InputError(f"{count} is {size}, but the rows of {name} number {len(rows)}")
    return [rows[number] for number in sorted(rows)]


def _edge_weights(layout: _Layout) -> list[str]:
    """The full matrix with one row a line, however the file wraps or folds it."""
    if layout.required("EDGE_WEIGHT_TYPE") != "EXPLICIT":
        raise InputError("EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE : EXPLICIT")
    size, form = layout.required("DIMENSION"), layout.required("EDGE_WEIGHT_FORMAT")
    if form == "FUNCTION" or size < 2:
        raise InputError("EDGE_WEIGHT_SECTION needs a format such as FULL_MATRIX, and two nodes")
    words = []
    for line in layout.sections["EDGE_WEIGHT_SECTION"]:
        for word in line.text.split():
            line.value(word, "an edge weight")
            words.append(word)
    side = size if "DIAG" in form else size - 1
    expected = size * size if form == "FULL_MATRIX" else side * (side + 1) // 2
    if len(words) != expected:
        needs = f"a {form} of DIMENSION {size} has {expected}"
        raise InputError(f"EDGE_WEIGHT_SECTION has {len(words)} values, but {needs}")
    if form in _TRIANGLES:
        indices, diagonal = _TRIANGLES[form]
        matrix, cells = np.full((size, size), "0", dtype=object), indices(size, diagonal)
        matrix[cells] = matrix.T[cells] = np.array(words, dtype=object)
        words = list(matrix.flat)
    return [" ".join(words[start : start + size]) for start in range(0, size * size, size)]


def _depot(lines: list[Line] | None, size: int) -> int:
    """The depot's node, which is the first unless the section names another."""
    if lines is None:
        return 1
    nodes = [line.value(word, "a depot") for line in lines for word in line.text.split()]
    depots = [node for node in nodes if node != -1]
    if not depots or not all(node.is_integer() and 1 <= node <= size for node in depots):
        raise InputError(f"DEPOT_SECTION must give the depot's node, one of 1 to {size}")
    if len(depots) > 1:
        raise InputError(f"DEPOT_SECTION lists {len(depots)} depots (MDVRP): {_MODELLED}")
    return int(depots[0])


def _put_first(depot: int, size: int, arrays: dict[str, Any]) -> None:
    """Solution files number the depot 0, and the customers from 1."""
    log.info("Node %d is the depot. The customers are numbered from 1, in the file's order.", depot)
    order = [depot - 1, *range(depot - 1), *range(depot, size)]
    for name, (count, _) in _TABLES.items():
        if count == "DIMENSION" and (key := name.removesuffix("_SECTION").lower()) in arrays:
            arrays[key] = arrays[key][order]
    if "edge_weight" in arrays:
        arrays["edge_weight"] = arrays["edge_weight"][np.ix_(order, order)]
