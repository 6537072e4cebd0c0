"""The links that download an entity's records."""

from flask import url_for

from unioncat.endpoint import context
from unioncat.endpoint.pages import language
from unioncat.endpoint.pages.facts import Fact, Value
from unioncat.loader.writers import FORMATS
from unioncat.store.ledger import records


def offers(path: str) -> list[Fact]:
    """Every format that can be written, in groups; none for an entity that has no records."""
    if not records.under(context.snapshot().db, path):
        return []
    kind, _, key = path.partition("/")
    groups: dict[str, list[Value]] = {}
    for name, form in FORMATS.items():
        arabic = form.has_headers and language.current() == "ar"
        href = url_for("export.download", kind=kind, key=key, format=name, vocabulary="ar" if arabic else None)
        label = language.say_or(f"format_{name.rpartition('-')[2]}", name)
        groups.setdefault(language.say_or(f"formats_{form.family}", language.say("formats_other")), []).append(
            Value(label, href)
        )
    return [Fact(label, values) for label, values in groups.items()]
