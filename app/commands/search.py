import re
from pathlib import Path
from typing import Any

import click

from unioncat.commands._live import echo_live
from unioncat.commands._options import catalogue_option, echo_json, json_option, warn
from unioncat.commands._querying import echo_table

# One argument, whose quotes the shell has taken away.
_ASSIGNMENT = re.compile(r'(?![a-z]+://)([^=()"]+)=(.*)', re.DOTALL)


@click.command()
@click.argument("words", nargs=-1, metavar="[WORDS] [TERM=VALUE]...")
@click.option("--filter", "filters", multiple=True, metavar="FACET=VALUE", help="Narrow by a facet; repeatable.")
@click.option("--year-from", type=int, metavar="YEAR", help="Published in this year or later.")
@click.option("--year-to", type=int, metavar="YEAR", help="Published in this year or earlier.")
@click.option("--sort", default="", metavar="KEY", help="date, title or libraries, perhaps with -asc or -desc.")
@click.option("--no-correct", is_flag=True, help="With no hit, do not search for what may have been meant.")
@click.option("--fold", is_flag=True, help="One result for each work.")
@click.option("--limit", type=click.IntRange(0, 1000), default=20, show_default=True)
@click.option("--offset", type=click.IntRange(0), default=0)
@click.option("--vocabulary", default="", metavar="V", help="Of the labels.  [default: that of the first TERM]")
@click.option("--live", is_flag=True, help="With no hit, ask the members' own catalogues and queue what they have.")
@json_option
@catalogue_option
def command(
    words: tuple[str, ...],
    filters: tuple[str, ...],
    year_from: int | None,
    year_to: int | None,
    sort: str,
    no_correct: bool,
    fold: bool,
    limit: int,
    offset: int,
    vocabulary: str,
    live: bool,
    as_json: bool,
    folder: Path,
) -> None:
    """Search by words, "phrases" and prefix*, anywhere or in a field, with AND, OR and NOT.

    \b
    Example:
      unioncat search prejudice author=austen
    """
    from unioncat.consortium.search import LiveOptions, search
    from unioncat.ontology import vocabulary as terms
    from unioncat.queries.errors import BadParameter
    from unioncat.queries.search import BadSearch, answer, fields, request
    from unioncat.store.folder import Folder

    if not (words or filters or year_from or year_to):
        raise click.UsageError("give some WORDS or a TERM=VALUE")
    if not all("=" in each for each in filters):
        raise click.UsageError("--filter takes FACET=VALUE, as in decade=1990")
    catalogue = Folder(folder)
    ontology = terms.load(catalogue.ontology)

    def typed(argument: str) -> str:
        found = _ASSIGNMENT.fullmatch(argument)
        if not found or (" " in found[1].strip() and not ontology.lookup(found[1])):
            return argument
        fields.reading(found[1], ontology)  # here a slip in a term is an error, not a word
        if not found[2].strip():
            raise BadSearch(f"{argument!r} has no value")
        return f'"{found[1].strip()}"=({found[2]})'

    try:
        chosen = [each.partition("=")[::2] for each in filters]
        asked = request.read(
            ontology,
            " ".join(map(typed, words)),
            (),
            chosen,
            vocabulary,
            year_from=year_from,
            year_to=year_to,
            sort=sort,
            correct=not no_correct,
        )
        options = LiveOptions() if live else None
        with catalogue.snapshot() as snapshot:
            page = search(snapshot, ontology, asked, limit=limit, offset=offset, fold=fold, live=options)
    except (BadSearch, BadParameter) as error:
        raise click.UsageError(str(error)) from error
    for warning in page["warnings"]:
        warn(warning)
    if as_json:
        echo_json(page)
        return
    if page["total"] or "live" not in page:
        shown = [answer.label(name, asked.vocabulary, ontology) for name in answer.BRIEF]
        _echo(page, shown, answer.label("heldBy", asked.vocabulary, ontology), " ".join(words))
    if "live" in page:
        echo_live(page["live"])
    if page["suggestion"] and not page["corrected"]:
        click.echo(f"did you mean: {page['suggestion']}", err=True)


def _echo(page: dict[str, Any], labels: list[str], library: str, typed: str) -> None:
    from unioncat.common.scripts import script

    def cell(values: list[str]) -> str:
        """A value that is there in several scripts is shown in that of the search."""
        return min(values, key=lambda value: script(value) != script(typed), default="")

    results = page["results"]
    if results:
        rows = [
            [*(cell(each["fields"].get(label, [])) for label in labels), " ".join(each["libraries"]), each["id"]]
            for each in results
        ]
        echo_table([*labels, library, "id"], rows)
    click.echo(f"{page['total']:,} found, {len(results):,} shown", err=True)
