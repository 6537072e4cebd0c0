"""Names and subjects from formats that give each as one string."""

import re
from collections.abc import Iterator, Sequence

from msgspec import Struct
from msgspec.structs import replace

from unioncat.common.folding import fold
from unioncat.common.names import split_dates
from unioncat.common.scripts import script
from unioncat.common.skeletons import skeleton
from unioncat.common.text import text
from unioncat.loader.mapping.authority_ids import authority_iri
from unioncat.loader.mapping.cleaning import clean, is_real_name, life_dates
from unioncat.loader.mapping.fields import distinct
from unioncat.loader.mapping.headings import SUBDIVIDED
from unioncat.loader.mapping.roles import roles_of
from unioncat.loader.mapping.terms import name_lists
from unioncat.loader.mapping.terms.name_lists import SEVERAL
from unioncat.loader.model.description import Credit, Heading, HeadingKind
from unioncat.loader.readers.statements import KIND, ROLE, SAME_AS
from unioncat.ontology.namespaces import UC
from unioncat.ontology.properties import WORK_ROLES

_KINDS: dict[str, HeadingKind] = {"Person": "Person", "CorporateBody": "CorporateBody", "Family": "Family"}
_RELATOR = re.compile(r"(?:[,،]\s*([^,،()\d]{2,30})|[(\[]([^()\d]{2,30})[)\]])\.?$")
_NOBODY = frozenset(
    map(fold, ("anonymous", "anon", "unknown", "n/a", "none", "various", "مجهول", "غير معروف", "et al"))
)
_DEFAULT_ROLES = {"mainCreatorName": "creator", "mainCorporateName": "creator"}
_DEFAULT_ROLES |= {"addedCreatorName": "contributor", "addedCorporateName": "contributor"}


class NamedHeadingText(Struct):
    """A name or subject under a property, with what the statements after it add."""

    target: str
    value: str
    details: dict[str, list[str]]

    def detail(self, term: str) -> str:
        return self.details.get(term, [""])[0]


def credits(mentions: Sequence[NamedHeadingText], main_dates: str) -> list[Credit]:
    """One credit to an agent. The main entry is the first so named, or else the first who has a part in the work."""
    found = [credit for mention in mentions for credit in _credits(mention)]
    main = next((c for c in found if c.main), None) or next((c for c in found if c.roles[0] in WORK_ROLES), None)
    merged: list[Credit] = []
    places: dict[str, int] = {}
    for credit in sorted(found, key=lambda credit: credit is not main):
        heading = replace(credit.heading, dates=main_dates) if credit is main and main_dates else credit.heading
        keys = _keys(heading)
        at = next((places[key] for key in keys if key in places), None)
        if at is not None and _is_same(merged[at].heading, heading):
            known = merged[at]
            merged[at] = Credit(_joined(known.heading, heading), _exact(known.roles + credit.roles), known.main)
        else:
            at = len(merged)
            merged.append(Credit(heading, credit.roles, credit is main))
        places.update(dict.fromkeys(keys, at))
    return merged


def _keys(heading: Heading) -> list[str]:
    sounds = sorted(skeleton(heading.name).split())
    return [heading.name, *heading.other_scripts, *(["~" + " ".join(sounds)] if sounds else [])]


def _is_same(a: Heading, b: Heading) -> bool:
    """Of two that share a key: they have a name in common, or sound alike in two scripts."""
    if a.dates and b.dates and a.dates != b.dates and script(a.name) == script(b.name):
        return False
    return bool({a.name, *a.other_scripts} & {b.name, *b.other_scripts}) or script(a.name) != script(b.name)


def _joined(a: Heading, b: Heading) -> Heading:
    others = distinct(name for name in (*a.other_scripts, b.name, *b.other_scripts) if name != a.name)
    kind = a.kind if a.kind != "Person" else b.kind
    return replace(a, kind=kind, dates=a.dates or b.dates, other_scripts=others, ids=distinct(a.ids + b.ids))


def _exact(roles: tuple[str, ...]) -> tuple[str, ...]:
    return distinct(role for role in roles if role not in ("creator", "contributor")) or roles[:1]


def _credits(mention: NamedHeadingText) -> Iterator[Credit]:
    default = _DEFAULT_ROLES.get(mention.target, mention.target)
    is_body = "Corporate" in mention.target or default in ("publisher", "distributor", "issuingBody")
    for name in [mention.value] if mention.details or is_body else name_lists.names(mention.value):
        roles = roles_of(tuple(mention.details[ROLE]), default) if ROLE in mention.details else ()
        if ROLE in mention.details and not roles:  # a donor or a former owner
            continue
        # "Smith, Ed" is a forename; only "Smith, Ed." after a whole name, or one in brackets, is a role.
        if (relator := not roles and _RELATOR.search(name)) and (
            relator[2] or re.search("[,،]", name[: relator.start()])
        ):
            roles = tuple(filter(None, roles_of((relator[1] or relator[2],), "")))
            name = name[: relator.start()] if roles else name
        heading = _agent(name, mention, "CorporateBody" if is_body else None)
        if heading and (default != "publisher" or is_real_name(heading.name)):
            yield Credit(heading, roles or (default,), mention.target.startswith("main"))


def _agent(written: str, mention: NamedHeadingText, kind: HeadingKind | None) -> Heading | None:
    name, dates = text(written), life_dates(mention.detail(UC + "dates"))
    kind = _KINDS.get(mention.detail(KIND)) or kind or ("CorporateBody" if name_lists.is_body(name) else "Person")
    if kind != "CorporateBody":
        name, written_dates = split_dates(name)
        dates = dates or life_dates(written_dates)
    name = clean(name)
    if not fold(name) or fold(name) in _NOBODY:
        return None
    return Heading(kind, name, dates, other_scripts=_other_scripts(mention, name), ids=_ids(mention))


def _other_scripts(mention: NamedHeadingText, name: str) -> tuple[str, ...]:
    others = map(clean, mention.details.get(UC + "variantName", ()))
    return distinct(other for other in others if script(other) != script(name))


def _ids(mention: NamedHeadingText) -> tuple[str, ...]:
    return distinct(authority_iri(iri) or iri for iri in mention.details.get(SAME_AS, ()))


def subjects(mentions: Sequence[NamedHeadingText]) -> list[tuple[str, Heading]]:
    """Each subject, with the property that holds its first part as a string."""
    found = [(mention.target, heading) for mention in mentions for heading in _subjects(mention)]
    # RDF like ours gives a subject twice, as an entity and as a string.
    entities = [heading for target, heading in found if target == "subject"]
    named = {name.partition(SUBDIVIDED)[0] for h in entities for name in (h.name, *h.other_scripts)}
    strings = {heading.name: target for target, heading in found if target != "subject"}
    kept = []
    for target, heading in found:
        if target == "subject":
            usual = "subjectHeading" if heading.kind == "Concept" else "nameSubject"
            kept.append((strings.get(heading.name.partition(SUBDIVIDED)[0], usual), heading))
        elif heading.name not in named:
            kept.append((target, heading))
    return list(dict.fromkeys(kept))


def _subjects(mention: NamedHeadingText) -> Iterator[Heading]:
    scheme = mention.detail(UC + "scheme")
    for value in [mention.value] if mention.details else SEVERAL.split(mention.value):
        parts = [part for part in map(clean, re.split(r"--| [–—] ", value)) if part]
        if not parts:
            continue
        if mention.target == "nameSubject" or mention.detail(KIND) in _KINDS:
            yield from filter(None, [_agent(parts[0], mention, None)])
        else:
            name = SUBDIVIDED.join(parts)
            broader = (Heading("Concept", parts[0], scheme=scheme),) if len(parts) > 1 else ()
            others = _other_scripts(mention, name)
            yield Heading("Concept", name, other_scripts=others, ids=_ids(mention), scheme=scheme, broader=broader)
