"""Fixtures that tests of every layer share."""

import os
import signal
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent

# A run in the background ignores Ctrl-C, and the processes that tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def public_data():
    """The folder of public benchmark and field data, which is no part of this repository."""
    folder = Path(os.environ.get("ALNS_GVRP_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public data is absent: set ALNS_GVRP_DATA (see docs/contributing.md)")
    return folder
