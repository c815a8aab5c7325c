"""Which benchmark format a text is in."""

from __future__ import annotations

import itertools
from collections.abc import Callable

from alns_gvrp.formats.benchmarks import green, schneider, solomon, vrplib_file
from alns_gvrp.formats.benchmarks.lines import lines_of
from alns_gvrp.model.instance import Instance

# Takes the file's text, and a name for an instance that states none.
Parser = Callable[[str, str], Instance]

_FORMATS: tuple[tuple[Callable[[str], bool], Parser], ...] = (
    (vrplib_file.recognises, vrplib_file.parse),
    (schneider.recognises, schneider.parse),
    (solomon.recognises, solomon.parse),
    (green.recognises_erdogan, green.parse_erdogan),
    (green.recognises_andelmin, green.parse_andelmin),
)


def benchmark_parser(text: str) -> Parser | None:
    """The parser for the format that the first lines show, if any."""
    head = "\n".join(line.text[:200] for line in itertools.islice(lines_of(text[:100_000]), 3))
    return next((parse for recognises, parse in _FORMATS if recognises(head)), None)
