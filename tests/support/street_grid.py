"""A map of streets on which every distance is known."""

from itertools import product

SIDE, STEP = 12, 0.002
CORNERS = list(product(range(SIDE), repeat=2))
# The length of a block on the WGS 84 ellipsoid at latitude 10.
NORTH_KM, EAST_KM = STEP * 110.608, STEP * 109.639


def place(row, column):
    return 10 + row * STEP, 20 + column * STEP


def street_grid():
    """Two-way streets, a one-way street that leads out of the south-west corner, and an island."""
    nodes = [place(*corner) for corner in CORNERS] + [place(-3, 0), place(0, 50), place(1, 50)]
    ways = [([row * SIDE + n for n in range(SIDE)], "no") for row in range(SIDE)]
    ways += [([n * SIDE + column for n in range(SIDE)], "no") for column in range(SIDE)]
    ways += [([0, SIDE**2], "yes"), ([SIDE**2 + 1, SIDE**2 + 2], "no")]
    lines = [f'<node id="{n}" lat="{a:.6f}" lon="{o:.6f}"/>' for n, (a, o) in enumerate(nodes, 1)]
    for n, (way, oneway) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{node + 1}"/>' for node in way)
        tags = f'<tag k="highway" v="residential"/><tag k="oneway" v="{oneway}"/>'
        lines.append(f'<way id="{n}">{refs}{tags}</way>')
    return '<osm version="0.6">' + "\n".join(lines) + "</osm>"


def blocks_km(one, other):
    return abs(one[0] - other[0]) * NORTH_KM + abs(one[1] - other[1]) * EAST_KM
