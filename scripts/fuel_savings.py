"""What bi-fuel saves over gasoline on Schneider's 36 small files, under the paper's recipe.

python scripts/fuel_savings.py FOLDER_OF_SCHNEIDER_FILES
"""

from pathlib import Path
from statistics import mean

import click

from alns_gvrp import compare, read

# Each cost is optimised by itself. The figures are the paper's own mean savings, in per cent.
PAPER = {"total": 6.34, "transport": 5.39, "emission": 44.23}


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--iterations", default=300, show_default=True, help="For each scenario.")
def main(folder: Path, iterations: int) -> None:
    files = [path for size in (5, 10, 15) for path in sorted(folder.glob(f"*C{size}.txt"))]
    if not files:
        raise click.UsageError(f"{folder} has no files such as c101C5.txt")
    print_row("saving (%)", *PAPER)
    table = []
    for path in files:
        table.append([saving(path, objective, iterations) for objective in PAPER])
        print_row(path.stem, *table[-1])
    print_row(f"mean of {len(files)}", *map(mean, zip(*table, strict=True)))
    print_row("the paper", *PAPER.values())


def saving(path: Path, objective: str, iterations: int) -> float:
    instance = read(path, recipe="paper")
    study = compare(instance, objective=objective, iterations=iterations, threads=1)
    percent = next(s.figures["saving_percent"] for s in study.scenarios if s.name == "gasoline")
    if percent is None:
        raise click.ClickException(f"{path}: the two plans serve different customers")
    return percent


def print_row(name: str, *cells: str | float) -> None:
    texts = (cell if isinstance(cell, str) else f"{cell:.2f}" for cell in cells)
    click.echo(f"{name:<12}" + "".join(f"{text:>11}" for text in texts))


if __name__ == "__main__":
    main()
