"""A UNIMARC bibliographic record, from a description. UNIMARC stores no ISBD punctuation."""

from unioncat.loader.mapping import coded
from unioncat.loader.mapping.cleaning import clean
from unioncat.loader.mapping.code_lists import entries, rows
from unioncat.loader.mapping.headings import SUBDIVIDED, in_full
from unioncat.loader.model.description import Heading
from unioncat.loader.writers.marc.access_points import corporate_units
from unioncat.loader.writers.marc.draft import MarcDraft, Subfields, link_numbers, public_ids
from unioncat.ontology.properties import WORK_ROLES

# For the fields that the ontology's equivalences fill, where an indicator may not be blank.
INDICATORS = {"017": "80", "207": " 1", "327": "1 ", "328": " 1", "371": "1 ", "517": "1 ", "610": "0 ", "856": "4 "}

_RELATORS = {role: entries(codes)[0] for role, _, codes, _ in rows("roles") if codes}
_RECORD_TYPES = {marc21: unimarc for unimarc, marc21 in coded.MARC21_RECORD_TYPES.items()}
_PUBLICATION = {"publicationPlace": "a", "publisherName": "c", "publicationDate": "d"}
_MANUFACTURE = {"manufacturePlace": "e", "manufacturerName": "g", "manufactureDate": "h"}
_OTHER_IMPRINTS = {
    "1": ("productionPlace", "producerName", "productionDate"),
    "2": ("distributionPlace", "distributorName", "distributionDate"),
}
_ENTRIES = {
    "inSeries": "410",
    "hasSupplement": "421",
    "supplementTo": "422",
    "successorOf": "430",
    "predecessorOf": "440",
    "alternate": "452",
    "translationOf": "454",
    "reproductionOf": "455",
    "partOf": "461",
    "containsWork": "464",
    "relatedWork": "488",
    "hasPart": "464",
    "adaptationOf": "488",
}
_BLURRED = {"hasPart": "containsWork", "adaptationOf": "relatedWork"}
_NOT_SORTED = "\x98{}\x9c{}"


def fill(draft: MarcDraft) -> str:
    """Adds all but the simple fields, and gives the leader."""
    control_fields(draft)
    _coded_data(draft)
    _identifiers(draft)
    _titles(draft)
    _publication(draft)
    _credits(draft)
    _subjects(draft)
    _links(draft)
    _items(draft)
    record_type = coded.record_type(draft.description.types)
    level = draft.description.level.replace("b", "a")
    return f"00000{draft.status}{_RECORD_TYPES.get(record_type, record_type)}{level}  22000003  450 "


def control_fields(draft: MarcDraft) -> None:
    draft.control("001", draft.entry.source.local_id or "")
    draft.control("005", draft.stamp + ".0")
    draft.add("801", " 2", [("b", draft.entry.library), ("c", draft.stamp[:8])])


def _coded_data(draft: MarcDraft) -> None:
    description = draft.description
    types, year = description.types, description.year
    dates = "u        " if not year else f"c{year:04}    " if description.level in "si" else f"d{year:04}    "
    draft.add("100", "  ", [("a", f"{draft.stamp[:8]}{dates}u  u0undy50        ")])
    languages = [("a", code) for code in description.languages or ("und",)]
    originals = [("c", code) for code in description.original_languages]
    draft.add("101", "1 " if originals else "0 ", languages + originals)
    draft.add("102", "  ", [("a", code) for code in draft.take("countryOfPublication")])
    if "Thesis" in types:
        draft.add("105", "  ", [("a", "||||m   |||||")])
    form = next((code for kind, code in coded.FORMS_OF_ITEM if kind in types), "")
    draft.add("106", "  ", [("a", {"o": "s", "a": "t"}.get(form, form))])
    if "OnlineResource" in types:
        draft.add("135", "  ", [("a", ("d" if coded.record_type(types) == "a" else "u") + "r" + "|" * 11)])
    for name, tag, source in (("contentType", "181", "rdacontent"), ("mediaType", "182", "rdamedia")):
        for term in draft.take(name):
            if code := coded.RDA_CODES.get((name, term)):
                draft.add(tag, "  ", [("c", code), ("2", source)])
            else:
                draft.lost.append(f"{name} terms that have no RDA code")
    codes = draft.take("carrierTypeCode")
    for code in codes:
        draft.add("183", "  ", [("a", code), ("2", "rdacarrier")])
    for term in draft.take("carrierType"):
        draft.add("283", "  ", [("a", "" if term in map(coded.CARRIER_TERMS.get, codes) else term)])


def _identifiers(draft: MarcDraft) -> None:
    draft.add_each("doi", "017", "70", "a", ("2", "doi"))
    for number in draft.take("lccn"):
        draft.add("020", "  ", [("a", "US"), ("b", number)])
    for number in draft.take("oclcNumber"):
        draft.add("035", "  ", [("a", f"(OCoLC){number}")])


def _isbd_parts(value: str, mark: str) -> list[str]:
    """The parts of a value between ISBD marks, if each can stand alone."""
    parts = value.split(mark)
    return parts if all(segment and clean(segment) == segment for segment in parts) else [value]


def _titles(draft: MarcDraft) -> None:
    forms = []
    for at, (title, number, part, subtitle, by) in enumerate(draft.take_titles()):
        if at == 0 and (article := draft.description.nonfiling):
            title = _NOT_SORTED.format(title[:article], title[article:])
        leading, *others = _isbd_parts(by, " ; ")
        form = [("a", title), *(("e", segment) for segment in _isbd_parts(subtitle, " : ")), ("h", number), ("i", part)]
        forms.append([*form, ("f", leading), *(("g", other) for other in others)])
    draft.add("200", "1 ", *forms)
    draft.add("500", "10", *([("a", title)] for title in draft.description.uniform_titles))
    draft.add_each("parallelTitle", "510", "1 ", "a")


def _publication(draft: MarcDraft) -> None:
    codes = _PUBLICATION | _MANUFACTURE
    forms = draft.take_by_script(*codes)
    draft.add("210", "  ", *([(codes[name], value) for name in form for value in form[name]] for form in forms))
    for function, names in _OTHER_IMPRINTS.items():
        forms = draft.take_by_script(*names)
        pairs = list(zip("acd", names, strict=True))
        draft.add("214", " " + function, *([(c, value) for c, name in pairs for value in form[name]] for form in forms))
    draft.add_each("copyrightDate", "214", " 4", "d")
    for tag, indicators, subfields, *group in (
        ("205", "  ", "a", "edition"),
        ("215", "  ", "acde", "extent", "physicalDetails", "dimensions", "accompanyingMaterial"),
        ("225", "0 ", "av", "seriesTitle", "seriesNumber"),
    ):
        for row in draft.take_rows(*group):
            draft.add(tag, indicators, *(zip(subfields, form.values(), strict=True) for form in row))


def heading_subfields(heading: Heading, name: str, dates: str) -> Subfields:
    if heading.kind == "Concept":
        head, *subdivisions = name.split(SUBDIVIDED)
        return [("a", head), *(("z" if part[:3].isdecimal() else "x", part) for part in subdivisions)]
    if heading.kind == "CorporateBody":
        body, *units = corporate_units(name)
        return [("a", body), *(("b", unit) for unit in units), ("c", heading.qualifier), ("f", dates)]
    surname, *forenames = [name] if heading.kind == "Family" else _isbd_parts(name, ", ")
    return [("a", surname), ("b", ", ".join(forenames)), ("c", heading.qualifier), ("f", dates)]


def name_indicators(heading: Heading) -> str:
    if heading.kind == "Person":
        return " 1" if "," in heading.name or "،" in heading.name else " 0"
    return "02" if heading.kind == "CorporateBody" else "  "


def _forms(draft: MarcDraft, heading: Heading, main: bool, ending: Subfields) -> list[Subfields]:
    names = zip((heading.name, *heading.other_scripts), draft.dates_of(heading, main), strict=True)
    forms = [heading_subfields(heading, name, dates) + ending for name, dates in names]
    forms[0] += [("R", iri) for iri in public_ids(heading)]
    return forms


def _credits(draft: MarcDraft) -> None:
    for heading, _ in draft.unlisted_names():
        draft.add("700", name_indicators(heading), *_forms(draft, heading, True, []))
    has_main = any(credit.main for credit in draft.description.credits)
    publishers = draft.description.values.get("publisherName", ())
    for credit in draft.description.credits:
        heading = credit.heading
        if credit.roles != ("publisher",) or heading.name not in publishers:
            block = {"Person": "70", "Family": "72"}.get(heading.kind, "71")
            rank = "0" if credit.main else "1" if has_main and set(credit.roles).intersection(WORK_ROLES) else "2"
            codes = [("4", _RELATORS.get(role, "")) for role in credit.roles if role != "contributor"]
            draft.add(block + rank, name_indicators(heading), *_forms(draft, heading, credit.main, codes))


def _subjects(draft: MarcDraft) -> None:
    agents = [(subject, False) for subject in draft.description.subjects if subject.kind != "Concept"]
    for heading, is_place in agents + draft.concepts():
        tag = {"Person": "600", "CorporateBody": "601", "Family": "602"}.get(heading.kind, "607" if is_place else "606")
        source = [("2", {"lcsh": "lc"}.get(heading.scheme, heading.scheme))]
        draft.add(tag, name_indicators(heading), *_forms(draft, heading, False, source))


def _links(draft: MarcDraft) -> None:
    links, part = draft.take_links()
    for link in links:
        name = in_full(link.creator) if link.creator else ""
        if link.relation == "subject":
            draft.add(
                *(("604", "  ", [("a", name), ("t", link.title)]) if name else ("605", "  ", [("a", link.title)]))
            )
            continue
        subfields = [("0", number) for number in link_numbers(link.ids, "local")[:1]]
        subfields += [("a", name), ("t", link.title), ("v", part if link.relation == "partOf" else "")]
        subfields += [(c, n) for c, scheme in (("x", "issn"), ("y", "isbn")) for n in link_numbers(link.ids, scheme)]
        draft.add(_ENTRIES[link.relation], " 1", subfields)
        if link.relation in _BLURRED:
            draft.lost.append(f"{link.relation} links, written as {_BLURRED[link.relation]}")
        if link_numbers(link.ids, "oclc") or link_numbers(link.ids, "lccn"):
            draft.lost.append("OCLC numbers and LCCNs in links")


def _items(draft: MarcDraft) -> None:
    for holding in draft.description.holdings:
        codes = (("e", "location"), ("k", "callNumber"), ("l", "enumeration"), ("u", "itemNote"))
        subfields = [(code, "; ".join(holding.values.get(name, ()))) for code, name in codes]
        draft.add("995", "  ", [("b", draft.entry.library), *subfields])
        if "copyNumber" in holding.values:
            draft.lost.append("copyNumber")
