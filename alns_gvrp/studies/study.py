"""What a study returns."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from alns_gvrp.model.instance import Instance
from alns_gvrp.model.plan import Plan
from alns_gvrp.model.wording import quoted

Figure = float | int | bool | None


@dataclass(frozen=True)
class Scenario:
    """One row of a study. `plan.instance` is the variant of the instance that it was solved for.

    `figures` are the row's numbers, under the headings of the CSV file.
    """

    name: str
    plan: Plan = field(repr=False)
    figures: Mapping[str, Figure]


@dataclass(frozen=True, kw_only=True)
class Study:
    """Scenarios side by side. `study["gasoline"]` is the plan of the scenario of that name.

    `findings` are the answer in sentences, and `summary` the same in numbers. Printing a study
    gives its table and its findings.
    """

    kind: Literal["compare", "sweep", "front", "site"]
    title: str
    scenarios: tuple[Scenario, ...]
    findings: tuple[str, ...]
    summary: Mapping[str, Any]
    instance: Instance = field(compare=False, repr=False)

    def __getitem__(self, name: str) -> Plan:
        plans = {scenario.name: scenario.plan for scenario in self.scenarios}
        if name not in plans:
            raise KeyError(f"no scenario is named {quoted(name)}; the names are {quoted([*plans])}")
        return plans[name]

    # Otherwise Python would iterate by asking for the scenarios 0, 1, 2 and so on.
    __iter__ = None

    def __str__(self) -> str:
        from alns_gvrp.studies.table import study_text

        return study_text(self)

    def _repr_html_(self) -> str:
        from alns_gvrp.studies.outputs import html_body

        return html_body(self)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the study as .json, .csv, .html or .png, whole or not at all."""
        from alns_gvrp.studies.outputs import write_study

        write_study(self, path)
