"""Running `alns-gvrp`, in this process for speed or in one of its own for realism."""

import os
import subprocess
import sys
from pathlib import Path

from click.testing import CliRunner

from alns_gvrp.cli.main import main

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE_OPTIMUM = 168.117153  # data/paper/example-optima.csv, by enumeration


def invoke(*arguments):
    return CliRunner().invoke(main, [str(each) for each in arguments], catch_exceptions=False)


def command_line(*arguments):
    return [sys.executable, "-m", "alns_gvrp", *map(str, arguments)]


def run(*arguments, **options):
    return subprocess.run(
        command_line(*arguments), capture_output=True, text=True, timeout=600, **options
    )


def limited(name, most):
    """A `preexec_fn` that sets one of the operating system's limits, such as "AS" or "FSIZE"."""
    import resource

    return lambda: resource.setrlimit(getattr(resource, f"RLIMIT_{name}"), (most, most))


def environment(**changes):
    """This process's environment, in which a value of None removes the variable."""
    merged = {**os.environ, **changes}
    return {name: str(value) for name, value in merged.items() if value is not None}
