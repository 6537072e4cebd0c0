"""The description of a MARC bibliographic or holdings record, put together from what the rules find."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from msgspec.structs import replace

from unioncat.loader.description import Credit, Description, Heading, Link
from unioncat.loader.mapping import coded
from unioncat.loader.mapping.cleaning import article_length, is_real_name, text
from unioncat.loader.mapping.fields import Context, control, distinct, every, first
from unioncat.loader.mapping.holdings import holdings
from unioncat.loader.mapping.identifiers import oclc_number
from unioncat.loader.mapping.rulebook import Findings, Rulebook
from unioncat.loader.mapping.years import HIJRI_LANGUAGES, LAST_HIJRI_YEAR, year_of
from unioncat.loader.source import Field, UnreadableRecord
from unioncat.ontology.folding import script

_DATES = ("publicationDate", "copyrightDate", "distributionDate", "productionDate", "manufactureDate")
_IDENTIFYING = ("title", "isbn", "issn", "oclcNumber", "lccn", "doi")
_NOT_VALUES = ("credit", "subject", "link", "item", "uniformTitle", "language", "originalLanguage")


def describe_holdings(fields: Sequence[Field], book: Rulebook, context: Context) -> Description:
    host_id = text(control(fields, "004"))
    if not host_id:
        raise UnreadableRecord("a holdings record with no 004 to name its bibliographic record")
    items = book.read(fields, context).get("item", [])
    return Description("holdings", holdings=holdings(items, book.item_tags), host_id=host_id)


def describe_bibliographic(leader: str, fields: Sequence[Field], book: Rulebook, context: Context) -> Description:
    values = book.read(fields, context)
    credits, subjects, links, items, uniform_titles, tongues, originals = [values.pop(n, ()) for n in _NOT_VALUES]
    if context.flavour == "marc21":
        codes, coded_year, language = _marc21_fixed_fields(leader, fields, values, context)
    else:
        codes, coded_year, language = _unimarc_fixed_fields(leader, fields, values)
    _ensure_title(values, uniform_titles)
    if traced := values.pop("tracedNumber", None):  # the number in a series access point stands in for a missing one
        values.setdefault("seriesNumber", traced)
    languages = coded.language_codes((language, *tongues))
    carrier_codes = _settle_carriers(values, codes)
    return Description(
        values=values,
        year=_year(coded_year, values, languages[0] if languages else "", codes),
        types=coded.kinds(codes, carrier_codes),
        level=codes.level,
        languages=languages,
        original_languages=tuple(c for c in coded.language_codes(tuple(originals)) if (c,) != languages),
        uniform_titles=tuple(uniform_titles),
        nonfiling=_nonfiling(fields, context, values.get("title", [""])[0]),
        credits=_pooled([*credits, *_publishers(tuple(values.get("publisherName", ())))]),
        subjects=tuple(subjects),
        links=_with_series(links, values),
        holdings=holdings(items, book.item_tags) if items else (),
    )


def _marc21_fixed_fields(
    leader: str, fields: Sequence[Field], values: Findings, context: Context
) -> tuple[coded.Codes, str, str]:
    controls = [field for field in fields if field.data]
    fixed, number = control(controls, "008"), control(controls, "001")
    if "oclcNumber" not in values:
        # Some systems leave 003 as OCoLC over a number of their own, so 035 is believed first.
        oclc = oclc_number(f"(OCoLC){number}" if context.agency.lower() == "ocolc" else number)
        if oclc:
            values["oclcNumber"] = [oclc]
    _settle_countries(values, coded.iso_country(fixed[15:18]))
    media = [field.data for field in controls if field.tag == "007"]
    codes = coded.marc21_codes(leader, fixed, media, "dissertationNote" in values)
    # In an 008 of the wrong length, what stands at 35 is not the language.
    return codes, "" if fixed[6:7] == "b" else fixed[7:11], fixed[35:38] if 38 <= len(fixed) <= 40 else ""


def _unimarc_fixed_fields(leader: str, fields: Sequence[Field], values: Findings) -> tuple[coded.Codes, str, str]:
    general = next((first(field, "a") for field in fields if field.tag == "100"), "")
    _settle_countries(values, "")
    codes = coded.unimarc_codes(leader, fields, "dissertationNote" in values)
    return codes, general[9:13] if general[8:9].isalpha() else "", ""


def _settle_countries(values: Findings, coded_country: str) -> None:
    # The German-speaking libraries write "XA-DE-BY": continent, country, state.
    stated = (code.upper().split("-") for code in values.pop("countryOfPublication", ()))
    codes = [next((part for part in parts if part[:1] != "X"), "") for parts in stated]
    if countries := distinct(code for code in (coded_country, *codes) if len(code) == 2 and code != "ZZ"):
        values["countryOfPublication"] = list(countries)


def _ensure_title(values: Findings, uniform_titles: Sequence[str]) -> None:
    if "title" not in values:
        for others in (uniform_titles, *(values.get(name) for name in ("partName", "subtitle", "variantTitle"))):
            if others:
                values["title"] = [others[0]]
                return
        if not any(name in values for name in _IDENTIFYING):
            raise UnreadableRecord("it has neither a title nor a standard number")


def _settle_carriers(values: Findings, codes: coded.Codes) -> tuple[str, ...]:
    stated = (*values.pop("carrierTypeCode", ()), *values.pop("carrierType", ()))
    carrier_codes, terms = coded.carriers(codes, stated)
    if carrier_codes:
        values["carrierTypeCode"] = list(carrier_codes)
    if terms:
        values["carrierType"] = list(terms)
    for name in ("contentType", "mediaType"):
        if name in values and len(values[name][0]) <= 3:
            values[name] = coded.rda_terms(name, values[name])
    return carrier_codes


def _year(coded_year: str, values: Findings, language: str, codes: coded.Codes) -> int | None:
    year = int(coded_year) if len(coded_year) == 4 and coded_year.isdecimal() else 0
    hijri = year <= LAST_HIJRI_YEAR and language in HIJRI_LANGUAGES and codes.record_type != "t"
    if 100 < year < 2100 and not hijri:
        return year
    dates = [date for name in _DATES for date in values.get(name, ())]
    return year_of(" ; ".join([*dates, coded_year]), language)


def _nonfiling(fields: Sequence[Field], context: Context, title: str) -> int:
    tag = "245" if context.flavour == "marc21" else "200"
    for field in fields:
        if field.tag == tag:
            written = first(field, "a")
            count = field.indicators[1:2] if tag == "245" else ""
            if count in ("", "0") or not count.isdecimal():
                return article_length(written)
            # The indicator counts accents, and any opening bracket that cleaning took off.
            article = unicodedata.normalize("NFC", unicodedata.normalize("NFD", text(written))[: int(count)])
            article = article if title.startswith(article) else article.lstrip("[")
            ends_a_word = not article[-1:].isalnum() or article in ("ال", "ה")
            return len(article) if ends_a_word and title.startswith(article) and title != article else 0
    return 0


@lru_cache(maxsize=4096)
def _publishers(names: tuple[str, ...]) -> list[Credit]:
    """A credit for each publisher. Names in a second script are paired off with those in the first, if as many."""
    by_script: dict[str, list[str]] = {}
    for name in filter(is_real_name, names):
        by_script.setdefault(script(name), []).append(name)
    groups = list(by_script.values())
    if len(groups) == 2 and len(groups[0]) == len(groups[1]):
        found = [Heading("CorporateBody", name, other_scripts=(other,)) for name, other in zip(*groups, strict=True)]
    else:
        found = [Heading("CorporateBody", name) for group in groups for name in group]
    return [Credit(heading, ("publisher",)) for heading in found]


def _pooled(credits: Sequence[Credit]) -> tuple[Credit, ...]:
    """One credit to an agent, with the main entry first and no second one."""
    pooled: dict[Heading, Credit] = {}
    for credit in sorted(credits, key=lambda credit: not credit.main):
        if known := pooled.get(credit.heading):
            credit = Credit(credit.heading, distinct(known.roles + credit.roles), known.main)
        elif credit.main and pooled:
            credit = replace(credit, main=False)
        pooled[credit.heading] = credit
    return tuple(pooled.values())


def _with_series(links: Sequence[Link], values: Findings) -> tuple[Link, ...]:
    """A series statement stands in for the access point that the record promises and lacks."""
    if "seriesTitle" in values and not any(link.relation == "inSeries" for link in links):
        return (*links, Link("inSeries", values["seriesTitle"][0]))
    return tuple(links)


def agency_of(fields: Sequence[Field], flavour: str) -> str:
    """The agency whose numbers the record uses: its 003 in MARC 21; the BnF or IdRef in UNIMARC."""
    if flavour == "marc21":
        return control(fields[:6], "003").strip()
    own = (control(fields, "001") + control(fields, "003")).lower()
    sources = " ".join(value for field in fields if field.tag == "801" for value in every(field, "b")).lower()
    for marks in (own, sources):
        if any(mark in marks for mark in ("sudoc", "idref", "abes")):
            return "idref"
        if any(mark in marks for mark in ("bnf", "fr-751131015")):
            return "bnf"
    return ""
