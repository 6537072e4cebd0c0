"""SRU's two operations. Each gives the values that its part of the template needs."""

from dataclasses import dataclass
from urllib.parse import urlsplit

from flask import request

from unioncat.endpoint import context
from unioncat.endpoint.exchange import payloads, sru_request
from unioncat.endpoint.exchange.sru_request import SruRequest
from unioncat.loader.model.source import Flavour, MarcRecord
from unioncat.loader.writers import Entry
from unioncat.loader.writers.entries import entries_for
from unioncat.queries.search import BadSearch, Words, cql, search, wanted
from unioncat.queries.search.cql import clauses, sorting
from unioncat.queries.search.cql.diagnostics import Code, Diagnostic


@dataclass(frozen=True)
class SruRecord:
    position: int
    schema: str
    identifier: str = ""
    xml: str = ""
    diagnostic: Diagnostic | None = None  # stands in for the record


def explain(asked: SruRequest) -> dict[str, object]:
    address, ontology = urlsplit(request.base_url), context.ontology()
    vocabularies = {prefix: ontology.prefixes[prefix] for prefix in ("uc", "marc21", "unimarc")}
    return {
        "escaping": asked.escaping,
        "address": address,
        "host": payloads.host(),
        "sets": clauses.CONTEXT_SETS | vocabularies,
        "indexes": clauses.INDEXES,
        "relations": (*clauses.RELATIONS, *clauses.RANGES),
        "sortable": sorting.SORT_INDEXES,
        "schemas": sru_request.SCHEMAS,
        "usual": sru_request.USUAL_RECORDS,
        "most": sru_request.MOST_RECORDS,
    }


def search_retrieve(asked: SruRequest) -> dict[str, object]:
    start, most, schema, escaping = asked.start, asked.most, asked.schema, asked.escaping
    query, sort = cql.parse(asked.query, context.ontology())
    sort = sort or sorting.sort_keys(asked.sort_keys, context.ontology())
    try:
        found = search(context.snapshot(), query, limit=most, offset=start - 1, sort=sort)
    except BadSearch as error:
        raise Diagnostic(Code.CANNOT_PROCESS_QUERY, str(error)) from None
    if most and start > max(found.total, 1):
        return {"total": found.total, "diagnostic": Diagnostic(Code.FIRST_RECORD_POSITION_OUT_OF_RANGE, str(start))}
    records = []
    for position, hit in enumerate(found.hits, start):
        if entry := _chosen(entries_for(context.snapshot(), hit.iri), wanted(query), schema.payload.flavour):
            records.append(SruRecord(position, schema.identifier, entry.iri, schema.payload.xml(entry)))
        else:  # its library's rules have hidden it since the last load
            gone = Diagnostic(Code.RECORD_DOES_NOT_EXIST)
            records.append(SruRecord(position, "info:srw/schema/1/diagnostics-v1.1", diagnostic=gone))
    following = start + len(records)
    more = records and following <= found.total
    return {"total": found.total, "records": records, "following": following if more else 0, "escaping": escaping}


def _chosen(fullest_first: list[Entry], asked: list[Words], flavour: Flavour | None) -> Entry | None:
    """The record that the query names, by its number or its library; else one that needs no conversion."""
    named = {(words.fields, words.text.strip().casefold()) for words in asked}

    def merit(entry: Entry) -> tuple[bool, ...]:
        content = entry.source.content
        return (
            (("library",), entry.library.casefold()) in named,
            (("localId",), (entry.source.local_id or "").casefold()) in named,
            isinstance(content, MarcRecord) and content.flavour == flavour,
        )

    return max(fullest_first, key=merit, default=None)
