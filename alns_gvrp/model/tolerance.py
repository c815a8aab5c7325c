"""How far a figure may be off: by float noise, or by having been rounded to six decimals."""

from __future__ import annotations

ROUNDING = 1e-6


def time_tolerance(seconds: float) -> float:
    """For a moment of about `seconds`. It compares two rounded times, hence twice the rounding."""
    return 2 * ROUNDING + 1e-11 * abs(seconds)


def amount_tolerance(amount: float, scale: float = 0.0) -> float:
    """For an `amount` of fuel or load, among others of about `scale`.

    The allowance for rounding shrinks with the scale, or it would swallow very small units whole.
    """
    return 1e-8 * amount + min(ROUNDING, 1e-4 * max(amount, scale))
