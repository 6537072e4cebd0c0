"""From a source record to a description: its identifier, its public view and the mapping rules."""

from msgspec.structs import replace

from unioncat.common.text import text
from unioncat.loader.mapping.authorities import describe_authority
from unioncat.loader.mapping.bibliographic import (
    agency_of,
    describe_bibliographic,
    describe_holdings,
    host_of,
    symphony_host,
)
from unioncat.loader.mapping.fields import Context, every, first
from unioncat.loader.mapping.holdings import with_shelf_marks
from unioncat.loader.mapping.library_rules import LibraryRules, column_key
from unioncat.loader.mapping.rulebook import rulebook
from unioncat.loader.mapping.rules import BadRule
from unioncat.loader.mapping.unmapped_copies import copies_hint
from unioncat.loader.model.description import Description
from unioncat.loader.model.source import MarcRecord, SourceRecord, TermRecord, UnreadableRecord

__all__ = ["BadRule", "LibraryRules", "describe", "host_id", "identify", "public", "unread_copies"]


def identify(source: SourceRecord, rules: LibraryRules) -> str | None:
    """The record's identifier within its library: the field that the library names, or else 001 or its like."""
    record = source.content
    if isinstance(record, TermRecord):
        named = (text(s.value) for s in record.statements if rules.id_column and column_key(s.name) == rules.id_column)
        return next(filter(None, named), source.local_id)
    if source.kind == "holdings" and (host := symphony_host(record.fields)):  # all of one title's share that key
        places = (value for field in record.fields if field.tag == "852" for value in every(field, "bchi"))
        return "/".join([host, *filter(None, map(text, places))])
    for rule in rules.id_rules if source.kind == "bibliographic" else ():
        for selector in rule.selectors if rule.flavour in ("", record.flavour) else ():
            for field in record.fields:
                if field.tag == selector.tag and rule.applies(field):
                    value = first(field, selector.codes) if selector.codes else field.data
                    if value := text(value[slice(*selector.span or (None,))]):
                        return value
    return source.local_id


def host_id(source: SourceRecord) -> str:
    """The bibliographic record that a holdings record names, even a suppressed one; empty for any other record."""
    record = source.content
    return host_of(record.fields) if source.kind == "holdings" and isinstance(record, MarcRecord) else ""


def public(source: SourceRecord, rules: LibraryRules) -> SourceRecord | None:
    """The record as anyone may see it; None if its library suppresses it."""
    record = source.content
    if isinstance(record, TermRecord):
        from unioncat.loader.mapping.terms.public_view import public_terms

        return replace(source, content=public_terms(record, source.syntax, rules))
    fields = rulebook(rules, record.flavour, source.kind == "authority").view.fields(record.fields)
    return None if fields is None else replace(source, content=replace(record, fields=tuple(fields)))


def describe(source: SourceRecord, rules: LibraryRules) -> Description | None:
    """What the public view of the record says; None if it is suppressed. Raises UnreadableRecord if it says nothing."""
    try:
        if isinstance(source.content, MarcRecord):
            return _describe_marc(source, source.content, rules)
        from unioncat.loader.mapping.terms.describe import describe_terms
        from unioncat.loader.mapping.terms.public_view import has_no_copies, public_terms

        described = describe_terms(public_terms(source.content, source.syntax, rules), rules.code)
        if has_no_copies(source.content, source.syntax, rules):
            return replace(described, holdings=(), copies_gone=True)
        return described
    except UnreadableRecord as error:
        raise UnreadableRecord(str(error), identify(source, rules)) from error


def _describe_marc(source: SourceRecord, record: MarcRecord, rules: LibraryRules) -> Description | None:
    book = rulebook(rules, record.flavour, source.kind == "authority")
    fields = book.view.fields(record.fields, for_rules=True)
    if fields is None:
        return None
    context = Context(rules.code, record.flavour, agency_of(fields, record.flavour))
    if source.kind == "authority":
        return describe_authority(fields, context)
    if source.kind == "holdings":
        described = describe_holdings(fields, book, context)
    else:
        fields = with_shelf_marks(fields) if book.view.shelves_by_record else fields
        described = describe_bibliographic(record.leader, fields, book, context)
    if not described.holdings and book.view.withdrawn.remaining(record.fields) is not record.fields:
        return replace(described, copies_gone=True)
    return described


def unread_copies(source: SourceRecord, description: Description, rules: LibraryRules) -> str | None:
    """What to tell the library, if its record gave no copy and has a local field that looks like one."""
    record = source.content
    if description.holdings or description.copies_gone or source.kind != "bibliographic":
        return None
    if isinstance(record, TermRecord):
        return None
    ignored = {selector.tag for rule in rules.own for selector in rule.selectors}
    fields = (field for field in record.fields if field.tag not in ignored)
    return copies_hint(fields, rulebook(rules, record.flavour).item_tags)
