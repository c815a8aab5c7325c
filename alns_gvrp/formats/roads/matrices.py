"""OSRM's table service, asked in blocks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from alns_gvrp.formats.roads.client import Client, Point, Refusal
from alns_gvrp.model.matrix import Floats

BLOCK = 100  # osrm-routed's default --max-table-size


def snapping_metres(client: Client, points: Sequence[Point]) -> Floats:
    """How far each point is from the nearest road that the server knows."""
    metres = np.empty(len(points))
    # OSRM wants two points at least, and the destination counts towards its limit on a block.
    for first in range(0, len(points), BLOCK - 1):
        block = points[first : first + BLOCK - 1]
        answer = client.ask("table", *_question(block, block[:1]))
        try:
            snapped = [source["distance"] for source in answer["sources"]]
        except (KeyError, TypeError):
            raise client.nonsense() from None
        metres[first : first + len(block)] = _numbers(client, snapped, (len(block),))
    return metres


def road_matrices(client: Client, points: Sequence[Point]) -> tuple[Floats, Floats]:
    """Km and seconds between all points, infinite where there is no road."""
    size = BLOCK
    while True:
        try:
            return _in_blocks(client, points, size)
        except Refusal as refusal:
            if refusal.code != "TooBig" or size < 10:
                raise
            size //= 2


def _in_blocks(client: Client, points: Sequence[Point], size: int) -> tuple[Floats, Floats]:
    km, seconds = np.empty((2, len(points), len(points)))
    blocks = [slice(first, first + size) for first in range(0, len(points), size)]
    for rows in blocks:
        for columns in blocks:
            answer = client.ask("table", *_question(points[rows], points[columns]))
            shape = km[rows, columns].shape
            km[rows, columns] = _numbers(client, answer.get("distances"), shape) / 1000
            seconds[rows, columns] = _numbers(client, answer.get("durations"), shape)
    for matrix in (km, seconds):
        np.fill_diagonal(matrix, 0.0)
    return km, seconds


def _question(sources: Sequence[Point], targets: Sequence[Point]) -> tuple[list[Point], str]:
    annotations = "annotations=duration,distance"
    if sources == targets and len(sources) > 1:
        return list(sources), annotations
    first = ";".join(map(str, range(len(sources))))
    second = ";".join(map(str, range(len(sources), len(sources) + len(targets))))
    return [*sources, *targets], f"{annotations}&sources={first}&destinations={second}"


def _numbers(client: Client, values: Any, shape: tuple[int, ...]) -> Floats:
    try:
        array = np.array(values, dtype=np.float64)  # null becomes NaN
    except (ValueError, TypeError, OverflowError):
        raise client.nonsense() from None
    # Rounding can leave a hair below zero between two points of one road segment.
    if array.shape != shape or (array < -10).any():
        raise client.nonsense()
    return np.where(np.isnan(array), np.inf, np.maximum(array, 0.0))
