"""A travel matrix in an instance file."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from alns_gvrp.formats.shapes import Number, Schema, problem, wrong
from alns_gvrp.model import limits


class Matrix:
    """Square rows of numbers. No road is null, or `inf` in TOML, and is loaded as infinity."""

    def load(self, value: Any, where: str) -> NDArray[np.float64]:
        if not _is_list(value):
            raise wrong(where, "a list of rows", value)
        size = len(value)
        limits.SITES.enforce(size)
        for number, row in enumerate(value, 1):
            if not _is_list(row):
                raise wrong(f"{where}, row {number}", "a list of numbers", row)
            if len(row) != size:
                shape = f"it has {size} rows, but row {number} has {len(row)} entries"
                raise problem(where, f"the matrix must be square: {shape}")
        matrix = np.empty((size, size))
        for index, row in enumerate(value):
            matrix[index] = _load_row(row, f"{where}, row {index + 1}")
        return matrix

    def schema(self) -> Schema:
        entry = {"type": ["number", "null"], "minimum": 0}
        return {"type": "array", "items": {"type": "array", "items": entry}}


def matrix_to_lists(matrix: NDArray[np.float64]) -> list[list[float | None]]:
    """The matrix as strict JSON can hold it."""
    return [[None if entry == math.inf else entry for entry in row] for row in matrix.tolist()]


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _load_row(row: Any, where: str) -> Any:
    entries = row.tolist() if isinstance(row, np.ndarray) else row
    if None in entries:
        entries = [math.inf if entry is None else entry for entry in entries]
    # There may be millions of entries, so look at them one by one only to name a bad one.
    if set(map(type, entries)) <= {int, float}:
        try:
            numbers = np.array(entries, dtype=np.float64)
            if (numbers >= 0).all():
                return numbers
        except OverflowError:
            pass
    return [
        entry
        if isinstance(entry, float) and entry == math.inf
        else Number().load(entry, f"{where}, column {column}")
        for column, entry in enumerate(entries, 1)
    ]
