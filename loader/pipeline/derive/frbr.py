"""The triples of a work and of everything under it: expressions, manifestations, records and items."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from unioncat.loader.matching.headings.places import publication_places
from unioncat.loader.matching.works.grouping import expression_keys
from unioncat.loader.model.description import Description
from unioncat.loader.model.hashing import entity_key
from unioncat.loader.pipeline.derive.assembly import AssembledRecord, Assembly, Manifestation
from unioncat.loader.pipeline.derive.grouping import NamedWork
from unioncat.loader.pipeline.derive.recorded import write_differences
from unioncat.loader.pipeline.derive.triples import TripleWriter
from unioncat.ontology.properties import MANIFESTATION_ROLES, WORK_ROLES

_TEXTS = frozenset({"Book", "Article", "Thesis", "Manuscript", "Serial"})
_NOT_TEXTS = frozenset({"Map", "Score", "Image", "SoundRecording", "VideoRecording"})


def work(out: TripleWriter, path: str, named: NamedWork, nodes: list[int], assembly: Assembly) -> None:
    manifestations = assembly.works.get(path, [])
    out.about(path, "Work", named.label or "[untitled]", nodes + _record_ids(manifestations))
    out.text("workTitle", (named.label,))
    if not manifestations:  # only named by other records: a series, a work in a collection
        for creator in named.creators:
            out.link("creator", creator)
        return
    for manifestation in manifestations:
        description = manifestation.description
        out.text("uniformTitle", description.uniform_titles)
        for credit in description.credits:
            for role in credit.roles:
                if role in WORK_ROLES:
                    agent = assembly.entity(credit.heading)
                    # The graph holds the general role beside each special one (`uc:storedWith`).
                    out.link("creator", agent)
                    out.link(role, agent)
        for author in _unstated_authors(description, assembly):
            out.link("author", author)
        for subject in description.subjects:
            out.link("subject", assembly.entity(subject))
        for relation, target in sorted(manifestation.work_links):
            if target != path:
                out.link(relation, target)

    uniform_titles = [title for m in manifestations for title in m.description.uniform_titles]
    expressions = defaultdict(list)
    keys = expression_keys(path.removeprefix("work/"), [m.description for m in manifestations])
    for key, manifestation in zip(keys, manifestations, strict=True):
        expressions[f"expression/{key}"].append(manifestation)
    for expression, embodiments in expressions.items():
        _expression(out, expression, embodiments, named.label or "[untitled]", assembly)
        for original in _originals(expression, expressions):
            out.link("translationOf", original)
        inherited = {
            "language": _languages(embodiments),
            "originalLanguage": _original_languages(embodiments),
            "uniformTitle": uniform_titles,
        }
        for manifestation in embodiments:
            _manifestation(out, manifestation, expression, assembly)
            for record in manifestation.records:
                _record(out, record, manifestation, inherited)


def _unstated_authors(description: Description, assembly: Assembly) -> list[str]:
    """A person who is a text's creator in no more exact role wrote it."""
    if _TEXTS.isdisjoint(description.types) or not _NOT_TEXTS.isdisjoint(description.types):
        return []
    people = [(assembly.entity(c.heading), c.roles) for c in description.credits if c.heading.kind == "Person"]
    stated = {person for person, roles in people if set(roles) - {"creator", "contributor"}}
    return [person for person, roles in people if "creator" in roles and person not in stated]


def _record_ids(manifestations: Sequence[Manifestation]) -> list[int]:
    return [record.id for manifestation in manifestations for record in manifestation.records]


def _languages(manifestations: Sequence[Manifestation]) -> list[str]:
    return list(dict.fromkeys(code for m in manifestations for code in m.description.languages))


def _original_languages(manifestations: Sequence[Manifestation]) -> list[str]:
    return sorted({code for m in manifestations for code in m.description.original_languages})


def _expression(
    out: TripleWriter, path: str, manifestations: list[Manifestation], title: str, assembly: Assembly
) -> None:
    languages = _languages(manifestations)
    label = f"{title} ({', '.join(languages)})" if languages else title
    out.about(path, "Expression", label, _record_ids(manifestations))
    out.link("realizationOf", manifestations[0].work)
    out.text("language", languages)
    out.text("originalLanguage", _original_languages(manifestations))
    for manifestation in manifestations:
        for credit in manifestation.description.credits:
            for role in credit.roles:
                if role not in WORK_ROLES and role not in MANIFESTATION_ROLES:
                    agent = assembly.entity(credit.heading)
                    out.link("contributor", agent)
                    out.link(role, agent)


def _originals(path: str, expressions: dict[str, list[Manifestation]]) -> list[str]:
    """The work's expressions in the language that this one is said to be translated from."""
    if len(expressions) == 1:
        return []
    sources = set(_original_languages(expressions[path])) - set(_languages(expressions[path]))
    return [other for other, theirs in expressions.items() if sources and {*_languages(theirs)} == sources]


def _manifestation(out: TripleWriter, manifestation: Manifestation, expression: str, assembly: Assembly) -> None:
    path, description = f"manifestation/{manifestation.key}", manifestation.description
    out.about(path, "Manifestation", manifestation.label, _record_ids([manifestation]))
    out.link("embodimentOf", expression)
    for kind in description.types:
        out.kind(kind)
    for name, values in (description.values | description.declared).items():
        if name == "url":
            out.outside(name, values)
        else:
            out.text(name, values)
    if description.year is not None:
        out.integer("year", description.year)
    for credit in description.credits:
        for role in credit.roles:
            if role in MANIFESTATION_ROLES:
                out.link(role, assembly.entity(credit.heading))
    for record in manifestation.records:
        for place in publication_places(record.description):
            out.link("publishedIn", assembly.entity(place))
    for relation, target in sorted(manifestation.links):
        out.link(relation, target)


def _record(out: TripleWriter, record: AssembledRecord, merged: Manifestation, inherited: dict[str, list[str]]) -> None:
    path, library = f"record/{record.key}", f"library/{record.library}"
    manifestation = f"manifestation/{merged.key}"
    out.about(path, "Record", f"{record.library} {record.local_id}")
    out.link("library", library)
    out.text("localId", (record.local_id,))
    out.link("describes", manifestation)
    if record.description.source_iri:
        out.outside("sourceIri", (record.description.source_iri,))
    write_differences(out, record.description, merged.description, inherited)
    copies: Counter[tuple[str, str]] = Counter()
    for owner, holding in record.holdings:
        copies[owner, holding.copy_id] += 1
        key = entity_key(owner, holding.copy_id, str(copies[owner, holding.copy_id]))
        out.about(f"item/{key}", "Item", " ".join((record.library, *holding.values.get("callNumber", ())[:1])))
        out.link("exemplarOf", manifestation)
        out.link("heldBy", library)
        out.link("fromRecord", path)
        for name, values in holding.values.items():
            if name == "url":
                out.outside(name, values)
            else:
                out.text(name, values)
