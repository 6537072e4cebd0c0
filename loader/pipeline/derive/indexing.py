"""The search index's documents for a batch of works: all that any record says of each manifestation."""

from collections import defaultdict
from functools import lru_cache
from itertools import chain

from unioncat.common.folding import fold
from unioncat.common.scripts import script
from unioncat.loader.model.description import Credit, Description, Heading
from unioncat.loader.model.hashing import entity_key
from unioncat.loader.pipeline.derive.assembly import Assembly, Manifestation
from unioncat.ontology.properties import WORK_ROLES
from unioncat.store.index.documents import Document, Edition, document
from unioncat.store.index.facets import FacetHeading, FacetSource

# An added entry with no role is most often a joint author.
_AUTHORS = frozenset({*WORK_ROLES, "creator", "contributor"})
_KEY_LENGTH = 12


def documents(assembly: Assembly) -> dict[str, Document]:
    """By the manifestation's path."""
    found = {}
    for work, manifestations in assembly.works.items():
        holders = [sorted({record.library for record in each.records if record.holdings}) for each in manifestations]
        of_work = len(set().union(*holders))
        for each, libraries in zip(manifestations, holders, strict=True):
            description = each.description
            main = (c.heading for c in description.credits if c.main and c.heading.kind == "Person")
            author = next((_agent_key(heading, assembly) for heading in main), "")
            edition = Edition(each.id, each.key, work, _filing_title(each), author, len(manifestations), of_work)
            found[f"manifestation/{each.key}"] = document(edition, _source(each, libraries, assembly))
    return found


def _filing_title(manifestation: Manifestation) -> str:
    return manifestation.label[manifestation.description.nonfiling :]


def _source(manifestation: Manifestation, libraries: list[str], assembly: Assembly) -> FacetSource:
    description = manifestation.description
    values: dict[str, list[str]] = defaultdict(list)
    for record in manifestation.records:
        _add_values(values, record.description, assembly)
        values["localId"].append(record.local_id)
        for _, holding in record.holdings:
            for name, given in holding.values.items():
                values[name] += given
    values["library"] = libraries
    credited = (c.heading for c in description.credits if c.main or not _AUTHORS.isdisjoint(c.roles))
    topics = {_topic(_undivided(subject), assembly): None for subject in description.subjects}
    return FacetSource(
        libraries,
        description.languages,
        description.year,
        description.types,
        [_author(heading, assembly) for heading in credited],
        # A bare span of years is a heading in FAST, but no help as a facet.
        [topic for topic in topics if any(map(str.isalpha, topic.forms[0]))],
        {name: given if len(given) == 1 else list(dict.fromkeys(given)) for name, given in values.items() if given},
    )


def _add_values(values: dict[str, list[str]], description: Description, assembly: Assembly) -> None:
    for name, given in chain(description.values.items(), description.declared.items()):
        values[name] += given
    values["uniformTitle"] += description.uniform_titles
    values["language"] += description.languages
    values["originalLanguage"] += description.original_languages
    if description.year is not None:
        values["year"].append(str(description.year))
    for credit in description.credits:
        forms = _forms(credit.heading, assembly)
        for name in (_name_field(credit), *credit.roles):
            values[name] += forms
    for subject in description.subjects:
        forms = _forms(subject, assembly) + assembly.aliases(_undivided(subject))
        values["subjectHeading" if subject.kind == "Concept" else "nameSubject"] += forms
    for link in description.links:
        values["containsWork" if link.relation == "containsWork" else "relatedWork"].append(link.title)


def _name_field(credit: Credit) -> str:
    kind = "Corporate" if credit.heading.kind == "CorporateBody" else "Creator"
    return f"{'main' if credit.main else 'added'}{kind}Name"


def _forms(heading: Heading, assembly: Assembly) -> list[str]:
    return [heading.name, *heading.other_scripts, *assembly.aliases(heading)]


def _undivided(subject: Heading) -> Heading:
    return _undivided(subject.broader[0]) if subject.broader and " -- " in subject.name else subject


def _shown(heading: Heading, assembly: Assembly) -> tuple[str, ...]:
    """One form in each script: the authority's, if there is one."""
    aliases = assembly.aliases(heading)
    if not (aliases or heading.other_scripts):
        return (heading.name,)
    by_script: dict[str, str] = {}
    for form in (*aliases[:1], heading.name, *heading.other_scripts, *aliases):
        by_script.setdefault(script(form), form)
    return tuple(by_script.values())


def _agent_key(heading: Heading, assembly: Assembly) -> str:
    return assembly.entity(heading).partition("/")[2][:_KEY_LENGTH]


def _author(heading: Heading, assembly: Assembly) -> FacetHeading:
    """With dates, which tell namesakes apart."""
    forms = _shown(heading, assembly)
    if heading.dates:
        forms = tuple(f"{form}{'،' if script(form) == 'Arab' else ','} {heading.dates}" for form in forms)
    return FacetHeading(_agent_key(heading, assembly), forms)


def _topic(subject: Heading, assembly: Assembly) -> FacetHeading:
    agent = "" if subject.kind == "Concept" or " -- " in subject.name else _agent_key(subject, assembly)
    return _topic_of(_shown(subject, assembly), agent)


@lru_cache(1 << 14)
def _topic_of(forms: tuple[str, ...], agent: str) -> FacetHeading:
    """Without subdivisions, which would leave nearly every book with a subject of its own.

    A concept goes by its words, as two thesauri that have the same heading make two concepts of it.
    """
    forms = tuple(form.partition(" -- ")[0].replace("\n", " ") for form in forms)
    known_by = agent or fold(min(forms, key=lambda form: script(form) != "Latn"))
    return FacetHeading(entity_key(known_by)[:_KEY_LENGTH], forms)
