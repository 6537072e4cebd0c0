"""Tells from an answer's bytes whether it is empty."""

import re
from enum import Enum

from pyoxigraph import Literal, QueryBoolean, QueryResultsFormat, RdfFormat, parse, parse_query_results

from unioncat.queries import formats
from unioncat.queries.formats import ResultFormat

_LONGEST = 4096  # an answer with no rows has only the names of its variables


class Emptiness(Enum):
    FILLED = "filled"
    EMPTY = "empty"
    ZERO = "zero"  # false, or one row of nothing but 0


def of(body: bytes, form: ResultFormat) -> Emptiness:
    if len(body) > _LONGEST:
        return Emptiness.FILLED
    if form in formats.FOR_GRAPHS:
        triples = parse(body, RdfFormat.from_media_type(form.media_type), lenient=True)
        return Emptiness.FILLED if next(triples, None) else Emptiness.EMPTY
    if form == formats.CSV:  # which Oxigraph cannot read
        header, _, rows = body.partition(b"\r\n")
        if header == b"false" == body or re.fullmatch(rb"0(,0)*\r\n", rows):
            return Emptiness.ZERO
        return Emptiness.FILLED if rows or body == b"true" else Emptiness.EMPTY
    results = parse_query_results(body, QueryResultsFormat.from_media_type(form.media_type))
    if isinstance(results, QueryBoolean):
        return Emptiness.FILLED if results else Emptiness.ZERO
    first = next(results, None)
    if first is None:
        return Emptiness.EMPTY
    zeros = all(isinstance(value, Literal) and value.value == "0" for value in first)
    return Emptiness.ZERO if zeros and next(results, None) is None else Emptiness.FILLED
