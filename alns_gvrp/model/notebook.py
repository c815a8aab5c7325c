"""How a plan gets its picture in a notebook, although the model may not import the report."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from alns_gvrp.model.plan import Plan

# Set by the package's __init__.
render: Callable[[Plan], str] | None = None
