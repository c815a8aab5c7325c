"""Instances, plans and the plain-Python check. Nothing here is compiled."""
