"""The driver sheets as an Excel workbook: a summary, then a printable sheet for each vehicle."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from alns_gvrp.model.instance import Instance
from alns_gvrp.model.plan import Plan
from alns_gvrp.report import palette, summary
from alns_gvrp.report.instructions import day_in_brief
from alns_gvrp.report.itinerary import Itinerary, itineraries, unserved_sites
from alns_gvrp.report.stop_list import (
    Cell,
    Clock,
    Row,
    fuel_headings,
    looks_like_formula,
    site_cells,
    stop_rows,
)
from alns_gvrp.report.text import MINUTES_A_DAY, clock, printable, whole_minutes

_DRIVER_HEADINGS = (
    *("Stop", "Id", "Name", "Address", "Arrive", "Leave", "Earliest", "Latest"),
    *("Instructions", "Deliver (kg)", "On board (kg)", "Leg (km)"),
)
_NUMBER_FORMATS = {"text": "@", "whole": "#,##0", "decimal": "#,##0.00", "clock": "hh:mm"}
_HEADING_ROW = 4
_INDENTS = {"left": 1, "right": 0}
_NARROWEST, _WIDEST, _MARGIN = 7, 42, 3
_LINE_POINTS, _TALLEST_POINTS = 15, 400
_REFILL_FILL = PatternFill("solid", start_color="E3F4EF")


def xlsx_bytes(instance: Instance, plan: Plan) -> bytes:
    """The whole workbook."""
    days = itineraries(instance, plan)
    book = Workbook()
    book.properties.creator = "alns-gvrp"
    _add_styles(book)
    book.remove(book.worksheets[0])
    _write_summary(book.create_sheet("Summary"), instance, plan, days)
    if plan.unserved:
        _write_unserved(book.create_sheet("Unserved"), instance, plan)
    for day in days:
        _write_driver(book.create_sheet(f"Vehicle {day.number}"), day)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _add_styles(book: Workbook) -> None:
    rule = Border(bottom=Side("thin", color=palette.RULE[1:]))
    for name, number_format in _NUMBER_FORMATS.items():
        side = "left" if name == "text" else "right"
        alignment = Alignment(side, "top", wrap_text=name == "text", indent=_INDENTS[side])
        book.add_named_style(
            NamedStyle(name, _font(), border=rule, alignment=alignment, number_format=number_format)
        )
    book.add_named_style(NamedStyle("title", _font(size=16, bold=True)))
    book.add_named_style(NamedStyle("subtitle", _font(colour=palette.MUTED)))
    for side in ("left", "right"):
        book.add_named_style(
            NamedStyle(
                f"heading {side}",
                _font(bold=True, colour="#ffffff"),
                PatternFill("solid", start_color=palette.INK[1:]),
                alignment=Alignment(side, "bottom", wrap_text=True, indent=_INDENTS[side]),
            )
        )


def _font(*, size: int = 11, bold: bool = False, colour: str = palette.INK) -> Font:
    return Font("Calibri", size=size, bold=bold, color=colour[1:])


def _write_summary(
    sheet: Worksheet, instance: Instance, plan: Plan, days: Sequence[Itinerary]
) -> None:
    _start(sheet, summary.plan_title(instance), summary.coverage(instance, days))
    figures = _plan_figures(instance, plan, days)
    rows: list[Row] = [{"Whole plan": name, "Total": value} for name, value in figures.items()]
    _write_table(sheet, _HEADING_ROW, ("Whole plan", "Total"), rows)
    fleet = [_fleet_row(day) for day in days]
    headings = list(dict.fromkeys(heading for row in fleet for heading in row))
    _write_table(sheet, _HEADING_ROW + len(rows) + 2, headings, fleet)


def _plan_figures(instance: Instance, plan: Plan, days: Sequence[Itinerary]) -> Row:
    figures: Row = {f"{line.name} cost": line.amount for line in summary.cost_lines(plan, days)}
    figures["Total cost"] = summary.total_cost(plan)
    figures[f"Objective ({summary.objective_name(plan)})"] = plan.objective
    figures.update(summary.proof(plan))
    figures["Distance (km)"] = plan.totals.distance
    for fuel in summary.fuels_burnt(instance, plan):
        figures[fuel_headings(fuel)[0]] = plan.totals.fuel[fuel.id]
    if plan.totals.co2_kg:
        figures["CO2 (kg)"] = plan.totals.co2_kg
    return figures


def _fleet_row(day: Itinerary) -> Row:
    return {
        "Sheet": f"Vehicle {day.number}",
        "Type": printable(day.vehicle.id),
        "Leave": Clock(day.leaves),
        "Back": Clock(day.returns),
        "Customers": day.customers,
        "Load (kg)": day.visits[0].load,
        "Distance (km)": day.km,
        "Refills": day.refills,
        "Cost": day.cost,
        **{fuel_headings(fuel)[0]: day.burnt(fuel.id) for fuel in day.fuels},
    }


def _write_unserved(sheet: Worksheet, instance: Instance, plan: Plan) -> None:
    _start(sheet, "Unserved customers", summary.plan_title(instance))
    rows = [{**site_cells(site), "Reason": why} for site, why in unserved_sites(instance, plan)]
    _write_table(sheet, _HEADING_ROW, ("Id", "Name", "Address", "Reason"), rows)
    _keep_headings_in_view(sheet)


def _write_driver(sheet: Worksheet, day: Itinerary) -> None:
    _start(sheet, day.title, day_in_brief(day))
    rows = list(stop_rows(day))
    fuel = [heading for fuel in day.fuels for heading in fuel_headings(fuel)[1:]]
    _write_table(sheet, _HEADING_ROW, (*_DRIVER_HEADINGS, *fuel), rows)
    _keep_headings_in_view(sheet)
    width = sheet.max_column
    for number, visit in enumerate(day.visits, start=_HEADING_ROW + 1):
        if visit.kind == "station":
            for column in range(1, width + 1):
                sheet.cell(number, column).fill = _REFILL_FILL


def _start(sheet: Worksheet, title: str, subtitle: str) -> None:
    _put(sheet, 1, 1, title, "title")
    _put(sheet, 2, 1, subtitle, "subtitle")
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.orientation = "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.4


def _keep_headings_in_view(sheet: Worksheet) -> None:
    sheet.freeze_panes = f"A{_HEADING_ROW + 1}"
    sheet.print_title_rows = f"{_HEADING_ROW}:{_HEADING_ROW}"


def _write_table(sheet: Worksheet, top: int, headings: Sequence[str], rows: Sequence[Row]) -> None:
    """Write the columns that hold anything, each as wide as its content."""
    columns = {heading: [row.get(heading) for row in rows] for heading in headings}
    filled = {
        heading: cells
        for heading, cells in columns.items()
        if any(cell not in (None, "") for cell in cells)
    }
    for column, (heading, cells) in enumerate(filled.items(), start=1):
        style = _column_style(cells)
        _put(sheet, top, column, heading, "heading left" if style == "text" else "heading right")
        for number, cell in enumerate(cells, start=top + 1):
            _put(sheet, number, column, cell, "text" if isinstance(cell, str) else style)
        longest = max(*map(len, heading.split()), *map(_shown_length, cells))
        dimensions = sheet.column_dimensions[get_column_letter(column)]
        earlier = dimensions.width if top > _HEADING_ROW else 0
        dimensions.width = max(min(longest + _MARGIN, _WIDEST), _NARROWEST, earlier)
        _fit_rows(sheet, top, [heading, *cells], int(dimensions.width) - _MARGIN)


def _fit_rows(sheet: Worksheet, top: int, cells: Sequence[Cell], letters: int) -> None:
    """Make room for wrapped text, since not every program does so on opening a workbook."""
    for number, cell in enumerate(cells, start=top):
        if isinstance(cell, str) and len(cell) > letters:
            points = min(_LINE_POINTS * len(textwrap.wrap(cell, letters)) + 2, _TALLEST_POINTS)
            row = sheet.row_dimensions[number]
            row.height = max(row.height or 0, points)


def _column_style(cells: Sequence[Cell]) -> str:
    numbers = [cell for cell in cells if isinstance(cell, int | float)]
    if numbers:
        return "whole" if all(number % 1 == 0 for number in numbers) else "decimal"
    return "clock" if any(isinstance(cell, Clock) for cell in cells) else "text"


def _shown_length(cell: Cell) -> int:
    if isinstance(cell, Clock):
        return len(clock(cell.seconds))
    return len(cell) if isinstance(cell, str) else len(f"{cell or 0:,.2f}")


def _put(sheet: Worksheet, row: int, column: int, value: Cell, style: str) -> None:
    cell = sheet.cell(row, column)
    cell.style = style
    if isinstance(value, Clock) and value.seconds < 0:
        value = clock(value.seconds)  # Excel has no negative times.
    if isinstance(value, Clock):
        cell.value = days = whole_minutes(value.seconds) / MINUTES_A_DAY
        if days >= 1:
            cell.number_format = f'hh:mm" +{int(days)}d"'
    elif isinstance(value, str) and value:
        cell.value = value
        # openpyxl would store "=1+1" as a formula and "#N/A" as an error.
        cell.data_type = "s"
        if looks_like_formula(value):
            cell.quotePrefix = True
    elif isinstance(value, int | float) and math.isfinite(value):
        cell.value = value
