"""Prints what the members answered to `unioncat search --live`."""

from typing import Any

import click

from unioncat.commands._options import warn
from unioncat.commands._querying import echo_table


def echo_live(answers: list[dict[str, Any]]) -> None:
    rows = [
        [each["library"], hit["title"], "; ".join(hit["creators"]), hit["date"], str(hit["proposal"] or "")]
        for each in answers
        for hit in each["hits"]
    ]
    if rows:
        echo_table(["library", "title", "creators", "date", "proposal"], rows)
    for each in answers:
        if each["error"]:
            warn(f"{each['library']}: {each['error']}")
        if each["more"]:
            warn(f"{each['library']} has more than it was asked for: narrow the search")
        if each["left_out"]:
            warn(f"{each['library']}: records left out, being unreadable or suppressed: {each['left_out']}")
    if answers:
        answered = sum(each["status"] == "answered" for each in answers)
        click.echo(f"{len(rows):,} found live; {answered} of {len(answers)} members answered", err=True)
    else:
        warn("no member can be asked: `unioncat library set` registers --sparql and --sru addresses")
