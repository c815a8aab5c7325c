"""Route planning for fleets that burn two fuels."""
