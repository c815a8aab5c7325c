"""Runs alns-gvrp beside PyVRP and OR-Tools. See `python -m scripts.benchmark --help`."""
