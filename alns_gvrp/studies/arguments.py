"""Checks on what callers pass to a study."""

from __future__ import annotations

from typing import Any

from alns_gvrp.model.errors import InputError
from alns_gvrp.model.values import Rule, whole


def checked(name: str, value: object, rule: Rule) -> Any:
    """`value` as one of the model's rules accepts it, or an error that names the argument."""
    try:
        return rule(value)
    except InputError as error:
        raise InputError(f"{name} {error}") from None


def counting_number(value: object) -> int:
    if (number := whole(value)) < 1:
        raise InputError("must be at least 1")
    return number
