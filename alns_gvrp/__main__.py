"""`python -m alns_gvrp`, the same as the `alns-gvrp` command."""

from alns_gvrp.cli.main import main

if __name__ == "__main__":
    main(prog_name="alns-gvrp")
