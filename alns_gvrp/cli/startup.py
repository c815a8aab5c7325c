"""Loading the search quickly. These short cuts are for a process of our own, not for a library."""

import gc
import sys
from importlib import import_module
from types import ModuleType

_PLOTTING = ("matplotlib", "matplotlib.pyplot")


def load_search() -> None:
    """Import it without the garbage collector, which would find nothing in Numba's many objects."""
    gc.disable()
    try:
        _import_alns()
        import_module("alns_gvrp.search.solve")
    finally:
        gc.freeze()
        gc.enable()


def _import_alns() -> None:
    """`alns` imports pyplot for charts that no command draws, a quarter of a small run's time."""
    if "matplotlib" in sys.modules:
        return
    stand_in = ModuleType("matplotlib")
    vars(stand_in).update(pyplot=stand_in, Axes=object, Figure=object)
    sys.modules.update(dict.fromkeys(_PLOTTING, stand_in))
    try:
        import_module("alns")
    except ImportError:
        pass  # a later `alns` wants more of Matplotlib, and gets it when the search imports it
    finally:
        for name in _PLOTTING:
            del sys.modules[name]
