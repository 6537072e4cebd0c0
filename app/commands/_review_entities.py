"""The options and output with which `review` decides on works and agents."""

from collections.abc import Callable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, TypeVar

import click

from unioncat.commands._options import echo_json

if TYPE_CHECKING:
    from unioncat.consortium.entity_lookup import Asked
    from unioncat.consortium.entity_review import EntityPair

Command = TypeVar("Command", bound=Callable[..., Any])


def entity_options(command: Command) -> Command:
    name = "With --works or --agents: which series or name of the records. Once for both, or once for each."
    command = click.option("--name", "names", metavar="TEXT", multiple=True, help=name)(command)
    command = click.option("--agents", is_flag=True, help="A record stands for its main entry.")(command)
    return click.option("--works", is_flag=True, help="A record stands for its work.")(command)


def entities_asked(a: str, b: str | None, works: bool, agents: bool, names: tuple[str, ...]) -> "Asked | None":
    """None if the arguments name records."""
    from unioncat.consortium.entity_lookup import Asked, kind_named

    if works and agents:
        raise click.UsageError("give --works or --agents, not both")
    kind = "work" if works else "agent" if agents else kind_named(a, b or "")
    if len(names) > 2 or (names and not kind):
        raise click.UsageError("--name goes with --works or --agents, once or twice")
    if kind and b is None:
        raise click.UsageError(f"name two {kind}s")
    return Asked(kind, a, b, names) if kind and b else None


def echo_entities(pair: "EntityPair", as_json: bool) -> None:
    if as_json:
        echo_json([asdict(pair)])
        return
    decided = f" (decision {pair.number}: {pair.decision}" + f', "{pair.note}"' * bool(pair.note) + ")"
    click.echo((f"one {pair.kind}" if pair.merged else f"two {pair.kind}s") + decided * bool(pair.decision))
    for side in (pair.a, pair.b):
        click.echo(f"  {side.record}  {side.name}  {side.iri}".rstrip())


def decision_row(pair: "EntityPair") -> dict[str, object]:
    """The keys of a decision about records, and more."""
    row = {"a": pair.a.record, "b": pair.b.record, "decision": pair.decision, "made": pair.made, "note": pair.note}
    return {**row, "kind": pair.kind, "number": pair.number, "a_name": pair.a.name, "b_name": pair.b.name}


def decision_line(pair: "EntityPair") -> str:
    a, b = (f'{side.record} "{side.name}"' for side in (pair.a, pair.b))
    return f"{pair.number}  {pair.kind}s  {a}  {b}  {pair.decision}  {pair.made}  {pair.note}"
