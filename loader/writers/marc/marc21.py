"""A MARC 21 bibliographic or holdings record, from a description."""

from unioncat.loader.mapping import coded
from unioncat.loader.mapping.cleaning import as_written
from unioncat.loader.mapping.code_lists import entries, rows
from unioncat.loader.mapping.headings import in_full
from unioncat.loader.model.description import Heading, Link
from unioncat.loader.writers.marc.access_points import heading_parts, punctuated, tag_and_indicator
from unioncat.loader.writers.marc.draft import MarcDraft, Subfields, link_numbers, public_ids
from unioncat.loader.writers.marc.indicators import of_title

# For the fields that the ontology's equivalences fill. `indicators.completed` sees to those that may not be blank.
INDICATORS = {"856": "4 "}

_RELATORS = {role: entries(codes)[0] for role, codes, *_ in rows("roles")}
_PHRASES = {relation: entries(phrases)[0] for relation, phrases in rows("relations")}
_THESAURI = {scheme: indicator for scheme, indicator, _ in rows("schemes") if indicator} | {"": "4"}
_COUNTRIES = {iso: code for code, iso in reversed(coded.COUNTRIES.items())}
_IMPRINTS = {
    "0": ("productionPlace", "producerName", "productionDate"),
    "1": ("publicationPlace", "publisherName", "publicationDate"),
    "2": ("distributionPlace", "distributorName", "distributionDate"),
    "3": ("manufacturePlace", "manufacturerName", "manufactureDate"),
}
_ENTRIES = {
    "translationOf": ("765", "0 "),
    "hasSupplement": ("770", "0 "),
    "supplementTo": ("772", "0 "),
    "partOf": ("773", "0 "),
    "hasPart": ("774", "0 "),
    "alternate": ("776", "0 "),
    "reproductionOf": ("776", "08"),
    "successorOf": ("780", "00"),
    "predecessorOf": ("785", "00"),
    "relatedWork": ("787", "0 "),
    "adaptationOf": ("787", "08"),
}
_WORK_BLOCKS = {"subject": ("6", "4"), "containsWork": ("7", "2"), "inSeries": ("8", " ")}


def fill(draft: MarcDraft) -> str:
    """Adds all but the simple fields, and gives the leader."""
    record_type = coded.record_type(draft.description.types)
    _control_fields(draft)
    _fixed_fields(draft, record_type)
    _identifiers(draft)
    _titles(draft, _credits(draft))
    _publication(draft)
    _physical_description(draft)
    _subjects(draft)
    _links(draft)
    _items(draft)
    # Leader/17 "u": the record was converted, so how full it is cannot be told.
    return f"00000{draft.status}{record_type}{draft.description.level} a2200000ui 4500"


def fill_holdings(draft: MarcDraft) -> str:
    _control_fields(draft)
    draft.control("004", draft.description.host_id)
    draft.control("008", f"{draft.stamp[2:8]}0u    0   0001uuund0{draft.stamp[2:8]}")
    _items(draft)
    return f"00000{draft.status}u  a2200000un 4500"


def _control_fields(draft: MarcDraft) -> None:
    draft.control("001", draft.entry.source.local_id or "")
    draft.control("003", draft.entry.library)
    draft.control("005", draft.stamp + ".0")
    if draft.description.kind != "holdings":
        draft.add("040", "  ", [("a", draft.entry.library), ("c", draft.entry.library)])


def _fixed_fields(draft: MarcDraft, record_type: str) -> None:
    description = draft.description
    types, year = description.types, description.year
    form = next((code for kind, code in coded.FORMS_OF_ITEM if kind in types), " ")
    form = "b" if "he" in description.values.get("carrierTypeCode", ()) else form
    material = list("|" * 17)
    material[11 if record_type in "efgkor" else 5] = form
    if "Thesis" in types and record_type in "at" and description.level == "m":
        material[6:10] = "m   "
    dates = "nuuuuuuuu" if not year else f"u{year:04}uuuu" if description.level in "si" else f"s{year:04}    "
    countries = draft.take("countryOfPublication")
    country = _COUNTRIES.get(countries[0], "xx") if countries else "xx"
    if len(countries) > 1 or (countries and country == "xx"):
        draft.add("044", "  ", [("c", code.lower()) for code in countries if len(code) == 2])
    languages = [code for code in description.languages if len(code) == 3]
    draft.control("008", f"{draft.stamp[2:8]}{dates}{country:3}{''.join(material)}{[*languages, 'und'][0]} d")
    if "OnlineResource" in types:
        draft.control("007", "cr" + " " + "|" * 11)
    if len(languages) > 1 or description.original_languages:
        codes = [("a", code) for code in languages] + [("h", code) for code in description.original_languages]
        draft.add("041", "1 " if description.original_languages else "0 ", codes)


def _identifiers(draft: MarcDraft) -> None:
    for number in draft.take("lccn")[:1]:
        prefix = number.rstrip("0123456789")
        digits = number[len(prefix) :]
        draft.add("010", "  ", [("a", f"{prefix:3}{digits} " if len(digits) == 8 else f"{prefix:2}{digits}")])
    draft.add_each("doi", "024", "7 ", "a", ("2", "doi"))
    for number in draft.take("oclcNumber"):
        draft.add("035", "  ", [("a", f"(OCoLC){number}")])


def _credits(draft: MarcDraft) -> bool:
    """Whether there is a main entry."""
    publishers = draft.description.values.get("publisherName", ())
    credits = [(heading, (), main) for heading, main in draft.unlisted_names()] + [
        (credit.heading, credit.roles, credit.main)
        for credit in draft.description.credits
        if credit.roles != ("publisher",) or credit.heading.name not in publishers
    ]
    for heading, roles, main in credits:
        digits, indicator = tag_and_indicator(heading)
        stated = [role for role in roles if role in _RELATORS and role != ("creator" if main else "contributor")]
        terms = [(",", "e", "issuing body" if role == "issuingBody" else role) for role in stated]
        codes = [("4", _RELATORS[role]) for role in stated]
        draft.add(("1" if main else "7") + digits, indicator + " ", *_forms(draft, heading, main, terms, codes))
    return any(main for *_, main in credits)


def _forms(
    draft: MarcDraft, heading: Heading, main: bool, ending: list[tuple[str, str, str]], codes: Subfields
) -> list[Subfields]:
    names = zip((heading.name, *heading.other_scripts), draft.dates_of(heading, main), strict=True)
    forms = [punctuated(heading_parts(heading, name, dates) + ending) + codes for name, dates in names]
    forms[0] += [("0", iri) for iri in public_ids(heading)]
    return forms


def _titles(draft: MarcDraft, has_main_entry: bool) -> None:
    description = draft.description
    uniform = [[("a", title)] for title in description.uniform_titles]
    draft.add(*(("240", "10") if has_main_entry else ("130", "0 ")), *uniform)
    forms = []
    for title, number, part, subtitle, by in draft.take_titles():
        parts = [("", "a", title), (".", "n", number), ("," if number else ".", "p", part)]
        form = punctuated([*parts, (" :", "b", subtitle), (" /", "c", by)])
        # Unlike an access point, this field has its full stop after a bracket too.
        if form and (last := form[-1][1])[-1] in ")]" and as_written(last + ".") == last:
            form[-1] = (form[-1][0], last + ".")
        forms.append(form)
    draft.add("245", of_title(description, has_main_entry or bool(uniform)), *forms)
    draft.add_each("parallelTitle", "246", "31", "a")


def _publication(draft: MarcDraft) -> None:
    for row in draft.take_rows("edition"):
        draft.add("250", "  ", *(punctuated([("", "a", form["edition"])]) for form in row))
    for function, names in _IMPRINTS.items():
        forms = []
        for values in draft.take_by_script(*names):
            marks = zip((" ;", " :", ","), "abc", names, strict=True)
            forms.append(punctuated([(mark, code, value) for mark, code, name in marks for value in values[name]]))
        draft.add("264", " " + function, *forms)
    draft.add_each("copyrightDate", "264", " 4", "c")
    traced = any(link.relation == "inSeries" for link in draft.description.links)
    for row in draft.take_rows("seriesTitle", "seriesNumber"):
        parts = ([("", "a", form["seriesTitle"]), (" ;", "v", form["seriesNumber"])] for form in row)
        draft.add("490", f"{int(traced)} ", *(punctuated(part, stop=False) for part in parts))


def _physical_description(draft: MarcDraft) -> None:
    names = ("extent", "physicalDetails", "dimensions", "accompanyingMaterial")
    for row in draft.take_rows(*names):
        parts = (list(zip(("", " :", " ;", " +"), "abce", form.values(), strict=True)) for form in row)
        draft.add("300", "  ", *(punctuated(part, stop=False) for part in parts))
    for name, tag, source in (("contentType", "336", "rdacontent"), ("mediaType", "337", "rdamedia")):
        for term in draft.take(name):
            code = coded.RDA_CODES.get((name, term), "")
            draft.add(tag, "  ", [("a", term), ("b", code), ("2", code and source)])
    codes = draft.take("carrierTypeCode")
    terms = [coded.CARRIER_TERMS.get(code, "") for code in codes]
    for term, code in zip(terms, codes, strict=True):
        draft.add("338", "  ", [("a", term), ("b", code), ("2", "rdacarrier")])
    for term in draft.take("carrierType"):
        draft.add("338", "  ", [("a", "" if term in terms else term)])


def _subjects(draft: MarcDraft) -> None:
    agents = [(subject, False) for subject in draft.description.subjects if subject.kind != "Concept"]
    for heading, is_place in agents + draft.concepts():
        digits, indicator = tag_and_indicator(heading)
        thesaurus = _THESAURI.get(heading.scheme, "7")
        source = [("2", {"rameau": "ram"}.get(heading.scheme, heading.scheme))] if thesaurus == "7" else []
        draft.add(
            "651" if is_place else "6" + digits, indicator + thesaurus, *_forms(draft, heading, False, [], source)
        )


def _links(draft: MarcDraft) -> None:
    links, part = draft.take_links()
    for link in links:
        if link.relation in _ENTRIES:
            _linking_entry(draft, link, part if link.relation == "partOf" else "")
        elif link.relation in _WORK_BLOCKS and link.title:
            _work_access_point(draft, link)
        else:
            draft.lost.append(f"{link.relation} links that have no title")


def _linking_entry(draft: MarcDraft, link: Link, part: str) -> None:
    tag, indicators = _ENTRIES[link.relation]
    subfields = [("i", _PHRASES[link.relation] + ":")] if indicators == "08" else []
    subfields += punctuated(
        [("", "a", in_full(link.creator) if link.creator else ""), (".", "t", link.title)], stop=False
    )
    subfields.append(("g", part))
    for scheme, code, prefix in (
        *(("issn", "x", ""), ("isbn", "z", "")),
        *(("oclc", "w", "(OCoLC)"), ("lccn", "w", "(DLC)"), ("local", "w", "")),
    ):
        subfields += [(code, prefix + number) for number in link_numbers(link.ids, scheme)]
    draft.add(tag, indicators, subfields)


def _work_access_point(draft: MarcDraft, link: Link) -> None:
    block, second = _WORK_BLOCKS[link.relation]
    numbers = [("x", number) for number in link_numbers(link.ids, "issn")[:1] if block != "6"]
    if link.creator:
        digits, indicator = tag_and_indicator(link.creator)
        parts = [*heading_parts(link.creator, link.creator.name, link.creator.dates), (".", "t", link.title)]
        draft.add(block + digits, indicator + second, punctuated(parts) + numbers)
    else:
        draft.add(block + "30", " 0" if block == "8" else "0" + second, punctuated([("", "a", link.title)]) + numbers)


def _items(draft: MarcDraft) -> None:
    for holding in draft.description.holdings:
        codes = (("3", "enumeration"), ("b", "location"), ("h", "callNumber"), ("t", "copyNumber"))
        subfields = [(code, "; ".join(holding.values.get(name, ()))) for code, name in codes]
        notes = [("z", note) for note in holding.values.get("itemNote", ())]
        draft.add("852", "  ", [subfields[0], ("a", draft.entry.library), *subfields[1:], *notes])
