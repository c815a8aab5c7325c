"""Compiled steps of ruin, recreate and accept."""
