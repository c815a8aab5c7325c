"""Checks on what callers pass to a study."""

from __future__ import annotations

from alns_gvrp.model.errors import InputError
from alns_gvrp.model.values import whole


def counting_number(value: object) -> int:
    if (number := whole(value)) < 1:
        raise InputError("must be at least 1")
    return number
