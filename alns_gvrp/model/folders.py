"""Where the package keeps what it can make again."""

from __future__ import annotations

import os
from pathlib import Path


def user_cache() -> Path | None:
    """Our part of the user's cache folder. None if that would mean creating a home folder."""
    if base := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(base, "alns-gvrp")
    try:
        return Path.home().resolve(strict=True) / ".cache" / "alns-gvrp"
    except (OSError, RuntimeError):
        return None
