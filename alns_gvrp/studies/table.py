"""A study as a table for people to read."""

from __future__ import annotations

from collections.abc import Iterator

from rich.cells import cell_len

from alns_gvrp.report.text import fixed, printable
from alns_gvrp.studies.study import Figure, Study

_GAP = 2
_HEADINGS = {
    "objective": "cost",
    "co2_kg": "CO2 (kg)",
    "distance_km": "km",
    "saving_percent": "saving (%)",
    "payback_years": "payback (years)",
    "weighted_sum": "by weights",
}
_COMPARE_HEADINGS = {"saving": "bi-fuel saves", "saving_percent": "bi-fuel saves (%)"}
_ALWAYS_SHOWN = ("objective", "refills", "vehicles")
_DECIMALS = {"distance_km": 0, "co2_kg": 1}


def table_rows(study: Study) -> list[list[str]]:
    """The headings, then the rows. A comparison has few scenarios, so they go across."""
    first = "plan" if study.kind == "front" else study.summary.get("parameter", "")
    columns = [[printable(first), *(printable(scenario.name) for scenario in study.scenarios)]]
    for key in study.scenarios[0].figures:
        figures = [scenario.figures[key] for scenario in study.scenarios]
        if key != "value" and (key in _ALWAYS_SHOWN or any(figures)):
            columns.append([_heading(study, key), *_cells(key, figures)])
    return columns if study.kind == "compare" else [list(row) for row in zip(*columns, strict=True)]


def _heading(study: Study, key: str) -> str:
    headings = _HEADINGS | {f"fuel_{f.id}": f"{f.id} ({f.unit})" for f in study.instance.fuels}
    if study.kind == "compare":
        headings |= _COMPARE_HEADINGS
    return printable(headings.get(key, key))


def _cells(key: str, figures: list[Figure]) -> Iterator[str]:
    small = key == "emission" and max(figure or 0 for figure in figures) < 10
    for figure in figures:
        if figure is None:
            yield "-"
        elif isinstance(figure, bool):
            yield "yes" if figure else "no"
        elif isinstance(figure, int):
            yield f"{figure:,}"
        else:
            yield fixed(figure, 3 if small else _DECIMALS.get(key, 2))


def study_text(study: Study, width: float = float("inf")) -> str:
    """The title, the table and the findings. Columns past `width` follow in a table below."""
    names, *columns = (_padded(cells, i) for i, cells in enumerate(_columns(study)))
    bands = [names]
    for column in columns:
        if cell_len(bands[-1][0] + column[0]) > width and bands[-1] is not names:
            bands.append(names)
        bands[-1] = [line + cell for line, cell in zip(bands[-1], column, strict=True)]
    blocks = [[printable(study.title)], *bands, [printable(line) for line in study.findings]]
    return "\n\n".join("\n".join(block) for block in blocks)


def _columns(study: Study) -> Iterator[tuple[str, ...]]:
    return zip(*table_rows(study), strict=True)


def _padded(cells: tuple[str, ...], position: int) -> list[str]:
    width = max(map(cell_len, cells))
    if position == 0:
        return [cell + " " * (width - cell_len(cell)) for cell in cells]
    return [" " * (_GAP + width - cell_len(cell)) + cell for cell in cells]
