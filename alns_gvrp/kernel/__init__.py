"""Compiled pricing of one route: energy, fuel choice, stations and timing."""
