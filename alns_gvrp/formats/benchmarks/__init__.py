"""Readers for the published benchmark sets, each recognised by its content."""
