"""The adaptive large neighbourhood search. `alns` drives; `steps` is compiled."""
