"""`alns-gvrp example`."""

import click

from alns_gvrp import EXAMPLE


@click.command("example")
def command() -> None:
    """Print the paper's five-customer instance.

    \b
    alns-gvrp example > example.json
    alns-gvrp solve example.json
    """
    click.echo(EXAMPLE.read_text(encoding="utf-8"), nl=False)
