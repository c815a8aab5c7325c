"""One chart for each kind of study."""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Sequence
from typing import Literal

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from alns_gvrp.report.palette import ACCENT, ALERT, INK, MUTED, RULE, fuel_colour
from alns_gvrp.report.text import fixed, printable
from alns_gvrp.studies.figures import km_by_fuel
from alns_gvrp.studies.jobs import rank
from alns_gvrp.studies.study import Scenario, Study

_WIDTH = 9.0
_MOST_BARS = 25
_MOST_LABELS = 25
_COST_COLOURS = {"transport": "#54708c", "service": "#c2418f", "emission": "#b5830a"}
_AXIS_LABELS = {
    "transport": "transport cost",
    "service": "cost of earliness and lateness",
    "emission": "emission cost",
    "co2_kg": "CO2 (kg)",
}
_STYLE = {
    "font.size": 10,
    "text.color": INK,
    "text.parse_math": False,  # A `$` in a name is not a formula.
    "axes.edgecolor": MUTED,
    "axes.labelcolor": MUTED,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "grid.color": RULE,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "svg.hashsalt": "alns-gvrp",
}

Parts = Sequence[tuple[str, str, Sequence[float]]]


def chart(study: Study, kind: Literal["png", "svg"], *, titled: bool) -> bytes:
    draw = {"compare": _compare, "sweep": _sweep, "front": _front, "site": _site}[study.kind]
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(layout="constrained")
        draw(figure, study)
        if titled:
            figure.suptitle(_short(study.title, 85), x=0.01, ha="left", weight="bold")
        picture = io.BytesIO()
        undated = {"Date": None} if kind == "svg" else None
        figure.savefig(picture, format=kind, dpi=130, metadata=undated)
    return picture.getvalue()


def _short(text: str, length: int) -> str:
    text = printable(text)
    return text if len(text) <= length else text[: length - 1] + "…"


def _column(scenarios: Sequence[Scenario], key: str) -> list[float]:
    return [float(scenario.figures[key] or 0) for scenario in scenarios]


def _km_on_each_fuel(study: Study) -> Parts:
    km = [km_by_fuel(scenario.plan) for scenario in study.scenarios]
    return [
        (_short(fuel.id, 20), fuel_colour(index), [each.get(fuel.id, 0.0) for each in km])
        for index, fuel in enumerate(study.instance.fuels)
        if any(fuel.id in each for each in km)
    ]


def _bars(axes: Axes, title: str, parts: Parts, decimals: int) -> None:
    """One horizontal bar for each scenario, stacked from `parts`, with its sum at the end."""
    left = np.zeros(len(parts[0][2]))
    for label, colour, sizes in parts:
        bars = axes.barh(range(len(left)), sizes, 0.6, left, color=colour, label=label)
        left = left + sizes
    axes.bar_label(bars, [fixed(total, decimals) for total in left], padding=4)
    axes.set(title=title, xticks=[], xlim=(0, 1.3 * left.max() or 1))
    axes.spines["bottom"].set_visible(False)
    axes.tick_params(axis="y", length=0, labelcolor=INK)


def _name_bars(axes: Axes, scenarios: Sequence[Scenario]) -> None:
    names = [_short(scenario.name, 32) for scenario in scenarios]
    unserved = [len(scenario.plan.unserved) for scenario in scenarios]
    labels = [f"{n}\n{u} unserved" if u else n for n, u in zip(names, unserved, strict=True)]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    for label, left_out in zip(axes.get_yticklabels(), unserved, strict=True):
        label.set_color(ALERT if left_out else INK)


def _compare(figure: Figure, study: Study) -> None:
    scenarios = study.scenarios
    costs = [(key, colour, _column(scenarios, key)) for key, colour in _COST_COLOURS.items()]
    panels = [("Cost", [part for part in costs if any(part[2])] or costs[:1], 2)]
    if km := _km_on_each_fuel(study):
        panels.append(("Distance on each fuel (km)", list(km), 0))  # type: ignore[arg-type]
    if all(scenario.figures["co2_kg"] is not None for scenario in scenarios):
        panels.append(("CO2 (kg)", [("", MUTED, _column(scenarios, "co2_kg"))], 1))

    figure.set_size_inches(_WIDTH, 1.4 + 0.55 * len(scenarios))
    row = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (title, parts, decimals) in zip(row, panels, strict=True):
        _bars(axes, title, parts, decimals)
        if parts[0][0]:
            axes.legend(loc="upper left", bbox_to_anchor=(0, 0), ncols=3, **_TIGHT_LEGEND)
    _name_bars(row[0], scenarios)


_TIGHT_LEGEND = {"handlelength": 0.9, "columnspacing": 0.9, "handletextpad": 0.4, "borderpad": 0}


def _sweep(figure: Figure, study: Study) -> None:
    figure.set_size_inches(_WIDTH, 6)
    cost, distance, refills = figure.subplots(3, sharex=True, height_ratios=(3, 1.8, 1))
    values = np.array(_column(study.scenarios, "value"))
    costs = np.array(_column(study.scenarios, "objective"))
    short = np.array(_column(study.scenarios, "unserved")) > 0
    cost.plot(values, np.where(short, np.nan, costs), "o-", color=ACCENT, markersize=5)
    if short.any():
        cost.plot(values[short], costs[short], "x", color=ALERT, label="customers are unserved")
    cost.set_title("Cost")

    located = [change["at"] for change in study.summary["changes"] if change["at"] is not None]
    for axes in (cost, distance, refills):
        axes.grid(axis="y")
        for number, value in enumerate(located):
            label = "the plan changes" if axes is cost and number == 0 else None
            axes.axvline(value, color=MUTED, linestyle=":", linewidth=1.2, label=label)
    if located or short.any():
        cost.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderpad=0)

    width = 0.55 * (np.diff(values).min() if len(values) > 1 else 1)
    bottom = np.zeros(len(values))
    for label, colour, km in _km_on_each_fuel(study):
        distance.bar(values, km, width, bottom, color=colour, label=label)
        bottom = bottom + km
    distance.set_title("Distance on each fuel (km)")
    if bottom.any():
        distance.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=6, **_TIGHT_LEGEND)
    refills.bar(values, _column(study.scenarios, "refills"), width, color=MUTED)
    refills.set(title="Refills", xlabel=printable(study.summary["label"]))
    refills.set_ylim(0, max(1, refills.get_ylim()[1]))
    refills.yaxis.set_major_locator(MaxNLocator(3, integer=True))


def _front(figure: Figure, study: Study) -> None:
    against = study.summary["against"] or ["emission"]
    figure.set_size_inches(_WIDTH, 4.6)
    row = figure.subplots(1, len(against), sharey=True, squeeze=False)[0]
    transport = np.array(_column(study.scenarios, "transport"))
    weighted = np.array(_column(study.scenarios, "weighted_sum")) > 0
    for axes, key in zip(row, against, strict=True):
        other = np.array(_column(study.scenarios, key))
        for shown, colour, marker, label in (
            (weighted, ACCENT, "o", "best under some weighted sum"),
            (~weighted, fuel_colour(1), "D", "no weighted sum reaches it"),
        ):
            if shown.any():
                style = {"marker": marker, "edgecolors": "white", "linewidths": 0.6}
                axes.scatter(other[shown], transport[shown], 42, colour, label=label, **style)
        axes.set_xlabel(_AXIS_LABELS[key])
        axes.grid()
        axes.margins(0.08)
        if len(study.scenarios) <= _MOST_LABELS:
            _number_points(axes, study, np.column_stack([other, transport]))
    row[0].set_ylabel(_AXIS_LABELS["transport"])
    figure.legend(*row[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)


def _number_points(axes: Axes, study: Study, points: np.ndarray) -> None:
    """Name each plan as the table does. Plans that would print over each other share a label."""
    scaled = points / np.maximum(np.ptp(points, axis=0), 1e-12)
    groups: dict[int, list[str]] = {}
    for index, scenario in enumerate(study.scenarios):
        near = (i for i in groups if (abs(scaled[i] - scaled[index]) < (0.09, 0.045)).all())
        groups.setdefault(next(near, index), []).append(scenario.name)
    for index, names in groups.items():
        text = textwrap.fill(", ".join(names), 14)
        offset = {"xytext": (0, 6), "textcoords": "offset points"}
        axes.annotate(text, points[index], ha="center", fontsize=8, color=MUTED, **offset)


def _site(figure: Figure, study: Study) -> None:
    """Savings, or the customers gained where some candidate lets more be served."""
    baseline, *others = study.scenarios
    chosen = study.summary["scenario"]
    ranked = sorted(others, key=lambda each: (each.name != chosen, rank(each.plan)))[:_MOST_BARS]
    ranked.sort(key=lambda each: rank(each.plan))
    if all(each.figures["saving"] is not None for each in ranked):
        title, sizes, decimals = "Saving", _column(ranked, "saving"), 2
    else:
        title, decimals = "More customers served", 0
        sizes = [len(baseline.plan.unserved) - len(each.plan.unserved) for each in ranked]

    figure.set_size_inches(_WIDTH, 1.1 + 0.4 * len(ranked))
    axes = figure.subplots()
    _bars(axes, f"{title}, against opening none", [("", "#a9b6c2", sizes)], decimals)
    for bar, each in zip(axes.patches, ranked, strict=True):
        if each.name == chosen:
            bar.set_color(ACCENT)
    _name_bars(axes, ranked)
