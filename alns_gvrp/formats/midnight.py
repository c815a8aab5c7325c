"""Clock times in a working day that passes midnight.

The model counts seconds from the first midnight, so in a shift from 22:00 to 06:00 the time
"01:30" has to become 25:30. Times written in seconds, or from 24:00 on, are never moved.
"""

from __future__ import annotations

import logging
from collections.abc import Iterator, Mapping
from typing import Any

from alns_gvrp.formats.shapes import ClockTime
from alns_gvrp.model.wording import clock, quoted

DAY = 86_400.0
WINDOW_KEYS = {
    "depots": ("open", "close"),
    "customers": ("earliest", "latest"),
    "stations": ("open", "close"),
}

log = logging.getLogger("alns_gvrp")


def move_past_midnight(content: Mapping[str, Any]) -> None:
    """Add a day, in place, to each clock time that means the morning after."""
    moved = 0
    for depot in content["depots"]:
        if _runs_backwards(depot, "open", "close"):
            depot["close"] += DAY
            moved += 1
    start = min((depot.get("open", 0.0) for depot in content["depots"]), default=0.0)
    end = max((depot.get("close", 0.0) for depot in content["depots"]), default=0.0)
    # In a day of more than 24 hours a clock time could mean either day, so it stays as written.
    is_overnight = start < DAY < end <= start + DAY
    for where, site, first, last in _windows(content):
        if is_overnight:
            moved += _move_window(site, first, last, start, end, where)
        elif _runs_backwards(site, first, last) and "fuels" in site:
            # A station that closes after midnight is ordinary, even in a day that does not.
            site[last] += DAY
    if moved:
        log.info(
            "The working day passes midnight, from %s to %s: earlier times mean the next morning.",
            clock(start),
            clock(end % DAY),
        )


def _windows(content: Mapping[str, Any]) -> Iterator[tuple[str, dict[str, Any], str, str]]:
    for kind in ("customers", "stations"):
        for site in content.get(kind, ()):
            yield f"{kind[:-1]} {quoted(site['id'])}", site, *WINDOW_KEYS[kind]


def _move_window(
    site: dict[str, Any], first: str, last: str, start: float, end: float, where: str
) -> bool:
    """Put a window on the side of midnight where it meets the working day, or is nearest to it."""
    given = [key for key in (first, last) if key in site]
    if not given or not all(_is_time_of_day(site[key]) for key in given):
        return False
    moved = _runs_backwards(site, first, last)
    if moved:
        site[last] += DAY
    if len(given) == 2 and site[last] > start:
        if site[last] - site[first] >= DAY - 60:
            site[last] += DAY  # Open all day.
        elif site[first] + DAY < end:
            log.warning(
                "%s: its hours meet the working day twice, and only those from %s are used. "
                'For the next morning, write "%s" to "%s".',
                where,
                clock(start),
                clock(site[first] + DAY),
                clock(site[last] + DAY),
            )
        return moved
    middle_of_rest = (end - DAY + start) / 2
    if site[given[0]] >= middle_of_rest:
        return moved
    for key in given:
        site[key] += DAY
    return True


def _is_time_of_day(seconds: Any) -> bool:
    return isinstance(seconds, ClockTime) and seconds <= DAY


def _runs_backwards(site: Mapping[str, Any], first: str, last: str) -> bool:
    return _is_time_of_day(site.get(last)) and site[last] < site.get(first, 0.0) < DAY
