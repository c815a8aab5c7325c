"""Make a bi-fuel instance like those of data/tight-large, of any size.

python -m scripts.generate --customers 10000 --stations 200 > large.json
"""

import json
import random
from typing import Any

import click

from alns_gvrp import EXAMPLE

SIDE_KM = 180

# Small enough that nearly every route refuels or switches. Truck I can still drive to a corner
# and back on what it leaves with, and windows are soft, so every customer can be served.
TANKS = {
    "I": {"cng": 15, "gasoline": 11},
    "II": {"cng": 10, "gasoline": 9},
    "III": {"cng": 11, "gasoline": 13},
}


def generate(*, customers: int, stations: int, seed: int = 0) -> dict[str, Any]:
    """The content of an instance file, with the paper's fuels and any number of its trucks."""
    rng = random.Random(seed)
    paper = json.loads(EXAMPLE.read_text())

    def place(name: str) -> dict[str, Any]:
        x, y = (round(rng.uniform(0, SIDE_KM), 1) for _ in "xy")
        return {"id": name, "x": x, "y": y}

    def order() -> dict[str, int]:
        earliest = rng.randrange(2400, 28_800, 600)
        latest = earliest + rng.randrange(3600, 14_400, 600)
        demand = rng.randrange(50, 450, 10)
        return {"demand": demand, "service": 600, "earliest": earliest, "latest": latest}

    def pumps(number: int) -> dict[str, Any]:
        return {"fuels": ["cng"] if number % 4 else ["cng", "gasoline"], "service": 1200}

    return {
        "format": paper["format"],
        "name": f"generated-{customers}-{seed}",
        "fuels": paper["fuels"],
        "depots": [{"id": "depot", "x": SIDE_KM / 2, "y": SIDE_KM / 2, "close": 43_200}],
        "customers": [place(f"c{n}") | order() for n in range(1, customers + 1)],
        "stations": [place(f"s{n}") | pumps(n) for n in range(1, stations + 1)],
        "vehicles": [v | {"count": None, "tanks": TANKS[v["id"]]} for v in paper["vehicles"]],
        "travel": {"speed_kmh": 50},
        "rules": {"early_cost_per_hour": 1.5, "late_cost_per_hour": 4.0},
    }


@click.command(context_settings={"show_default": True})
@click.option("--customers", default=1000, type=click.IntRange(0))
@click.option("--stations", default=25, type=click.IntRange(0))
@click.option("--seed", default=0)
def main(customers: int, stations: int, seed: int) -> None:
    """Print a random bi-fuel instance in which every customer can be served."""
    print(json.dumps(generate(customers=customers, stations=stations, seed=seed)))


if __name__ == "__main__":
    main()
