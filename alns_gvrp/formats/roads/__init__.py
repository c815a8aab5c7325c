"""Distances, durations and shapes of real roads, from a server that the user names."""
