"""`alns-gvrp report`."""

from pathlib import Path
from typing import Any

import click

from alns_gvrp.cli import options, session
from alns_gvrp.cli.messages import log


@click.command("report")
@options.instance_argument
@options.plan_argument
@options.output_option
@options.model_options
@options.tiles_option
@options.all_stops_option
@options.quiet_option
def command(
    instance_path: Path,
    plan_path: Path,
    outputs: tuple[Path, ...],
    tiles: bool | str,
    all_stops: bool,
    quiet: bool,
    **model_flags: Any,
) -> None:
    """Print a saved plan, or write it as a map or as driver sheets.

    Every figure is worked out afresh from INSTANCE. A plan that breaks a rule is still shown, with
    a warning for each violation and exit status 3.
    """
    from alns_gvrp.formats.read import read_plan
    from alns_gvrp.model.check import check

    instance = options.load_instance(instance_path, **model_flags)
    inputs = options.input_paths(instance_path, plan_path, **model_flags)
    session.check_outputs(outputs, instance, inputs)
    verdict = check(instance, read_plan(plan_path, instance))
    for violation in verdict.violations:
        log.warning("Violation: %s", violation)
    session.deliver(
        instance,
        verdict.plan,
        outputs,
        quiet=quiet,
        osrm=model_flags["osrm"],
        tiles=tiles,
        all_stops=all_stops,
        valid=verdict.ok,
    )
