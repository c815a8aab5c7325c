"""The phases that a run is a list of. `tuning` makes the list, and `strategy` runs it.

A phase's `share` is of the budget that is left when it begins, so one that ends early or is not
needed passes its time on. Temperatures and penalties are in arcs.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf


@dataclass(frozen=True)
class Operators:
    """With their shares of the work."""

    ruins: dict[str, float]
    recreates: dict[str, float]
    explores: bool  # each burst draws its own settings
    explores_exactly: bool  # and it may draw the EXACT effort


@dataclass(frozen=True)
class Eject:
    """Place the customers that are missing, by guided ejection. Passed over if none is."""

    share: float
    is_slow: bool = False  # then cost guides the search for longer


@dataclass(frozen=True)
class Relax:
    """The same by placing everyone, at a penalty for each kind of excess that is named."""

    share: float
    penalties: Mapping[str, float]
    shedding: float  # the share of it in which those who cannot be served are left out again


@dataclass(frozen=True)
class Minimise:
    """Close routes by guided ejection. The next cooling begins from what that reaches."""

    share: float
    most_closed: float


@dataclass(frozen=True)
class Cool:
    """Simulated annealing. The kinds of excess that are not named stay hard."""

    share: float
    hot: float
    cold: float
    penalties: Mapping[str, float] = field(default_factory=dict)
    rounds: int = 1  # threads meet after each
    regions: int = 1  # the most that the threads may cut the plan into
    raises_prizes: bool = False
    holds_fleet: bool = False  # even one that no `Minimise` has just won
    ejects: bool = False  # within a held fleet, customers may wait outside, as in guided ejection
    smooths: bool = False  # fixed costs, unless the fleet is held
    smooths_held_fleet: bool = False
    thrifty: float = inf  # while it smooths, a vehicle of more capacity pays a surcharge
    pools: bool = False
    founds: bool = False  # each thread's plan joins the population, though better ones are known
    is_lenient: bool = False  # the penalties stay low at first, so that routes merge


@dataclass(frozen=True)
class Breed:
    """Cross the plans of the population, and anneal each child briefly."""

    share: float
    hot: float
    cold: float
    penalties: Mapping[str, float]
    rounds: int


@dataclass(frozen=True)
class Recombine:
    """Set partitioning over the pooled routes."""

    share: float
    is_persistent: bool = False  # or else it is passed over once it has twice found nothing


Phase = Eject | Relax | Minimise | Cool | Breed | Recombine
