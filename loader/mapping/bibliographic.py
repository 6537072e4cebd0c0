"""The description of a MARC bibliographic or holdings record, put together from what the rules find."""

import re
import unicodedata
from collections.abc import Sequence

from msgspec.structs import replace

from unioncat.common.identifiers import oclc_number
from unioncat.common.scripts import script
from unioncat.common.text import text
from unioncat.loader.mapping import coded, completion
from unioncat.loader.mapping.cleaning import article_length
from unioncat.loader.mapping.enumeration import with_statements
from unioncat.loader.mapping.field_readers import is_declared
from unioncat.loader.mapping.fields import Context, control, distinct, every, first
from unioncat.loader.mapping.holdings import holdings
from unioncat.loader.mapping.material_details import add_coded_details, isbn_qualifiers
from unioncat.loader.mapping.responsibility import with_stated_roles
from unioncat.loader.mapping.rulebook import MappedValues, Rulebook
from unioncat.loader.model.description import Credit, Description, Link
from unioncat.loader.model.source import Field, UnreadableRecord
from unioncat.ontology.properties import WORK_ROLES

_SYMPHONY_KEY = re.compile("[au][0-9]+")
_TEXT = ("text", "txt")
_NOT_VALUES = ("credit", "subject", "link", "item", "uniformTitle", "language", "originalLanguage")


def symphony_host(fields: Sequence[Field]) -> str:
    """Symphony exports a holdings record with no 004, and its bibliographic record's key as 001."""
    number = control(fields, "001").strip()
    return number if _SYMPHONY_KEY.fullmatch(number) and not control(fields, "004") else ""


def host_of(fields: Sequence[Field]) -> str:
    """The id of the bibliographic record that a holdings record names."""
    return text(control(fields, "004")) or symphony_host(fields)


def describe_holdings(fields: Sequence[Field], book: Rulebook, context: Context) -> Description:
    host_id = host_of(fields)
    if not host_id:
        raise UnreadableRecord("a holdings record with no 004 to name its bibliographic record")
    items = book.read(with_statements(fields), context).get("item", [])
    return Description("holdings", holdings=holdings(items, book.item_tags), host_id=host_id)


def describe_bibliographic(leader: str, fields: Sequence[Field], book: Rulebook, context: Context) -> Description:
    values = book.read(fields, context)
    credits, subjects, links, items, uniform_titles, tongues, originals = [values.pop(n, ()) for n in _NOT_VALUES]
    declared = {name: values.pop(name) for name in list(filter(is_declared, values))}
    add_coded_details(values, leader, fields, context.flavour)
    if context.flavour == "marc21":
        codes, coded_year, language = _marc21_fixed_fields(leader, fields, values, context)
        if len(uniform_titles) > 1:  # a 130 beside a 240
            uniform_titles = list({script(title): title for title in reversed(uniform_titles)}.values())[::-1]
    else:
        codes, coded_year, language = _unimarc_fixed_fields(leader, fields, values)
        credits = _with_main_entry(credits, fields)
        uniform_titles, links = _one_work_or_several(uniform_titles, links, credits)
    credits = with_stated_roles(credits, values.get("statementOfResponsibility", ()))
    completion.ensure_title(values, uniform_titles)
    if traced := values.pop("tracedNumber", None):  # the number in a series access point stands in for a missing one
        values.setdefault("seriesNumber", traced)
    if codes.record_type not in coded.RECORD_TYPES and (
        "isbn" in values or values.get("contentType", [""])[0] in _TEXT
    ):
        codes = replace(codes, record_type="a")
    languages = coded.language_codes((language, *tongues))
    carrier_codes = completion.settle_carriers(values, codes)
    return Description(
        values=values,
        year=completion.year(coded_year, values, languages[0] if languages else "", codes),
        types=coded.kinds(codes, carrier_codes),
        level=codes.level,
        languages=languages,
        original_languages=tuple(c for c in coded.language_codes(tuple(originals)) if (c,) != languages),
        uniform_titles=tuple(uniform_titles),
        nonfiling=_nonfiling(fields, context, values.get("title", [""])[0]),
        credits=completion.pooled([*credits, *completion.publishers(tuple(values.get("publisherName", ())))]),
        subjects=tuple(subjects),
        links=completion.with_series(links, values),
        holdings=holdings(items, book.item_tags) if items else (),
        isbn_qualifiers=isbn_qualifiers(fields, context.flavour) if "isbn" in values else (),
        declared=declared,
    )


def _marc21_fixed_fields(
    leader: str, fields: Sequence[Field], values: MappedValues, context: Context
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
    year = "" if fixed[6:7] == "b" else _coded_year(fixed[7:15], reprint=fixed[6:7] == "r")
    # In an 008 of the wrong length, what stands at 35 is not the language.
    return codes, year, fixed[35:38] if len(fixed.rstrip()) <= 40 else ""


def _unimarc_fixed_fields(leader: str, fields: Sequence[Field], values: MappedValues) -> tuple[coded.Codes, str, str]:
    general = next((first(field, "a") for field in fields if field.tag == "100"), "")
    _settle_countries(values, "")
    codes = coded.unimarc_codes(leader, fields, "dissertationNote" in values)
    return codes, _coded_year(general[9:17], reprint=general[8:9] == "e") if general[8:9].isalpha() else "", ""


def _coded_year(dates: str, *, reprint: bool) -> str:
    """The first of two coded dates, unless a reprint's two are the wrong way round."""
    stated, original = dates[:4], dates[4:]
    return original if reprint and len(dates) == 8 and dates.isdecimal() and stated < original != "9999" else stated


def _with_main_entry(credits: Sequence[Credit], fields: Sequence[Field]) -> list[Credit]:
    """Some libraries put every author in 701. Up to three of them, the first leads, as cataloguing rules have it."""
    creators = [credit for credit in credits if any(role in WORK_ROLES for role in credit.roles)]
    alternatives = sum(field.tag in ("701", "711", "721") for field in fields)
    if not creators or not 0 < alternatives <= 3 or any(credit.main for credit in credits):
        return list(credits)
    return [replace(credit, main=True) if credit is creators[0] else credit for credit in credits]


def _one_work_or_several(
    titles: Sequence[str], links: Sequence[Link], credits: Sequence[Credit]
) -> tuple[list[str], list[Link]]:
    """UNIMARC repeats the uniform title for each work of a collection."""
    if len({script(title) for title in titles}) == len(titles):
        return list(titles), list(links)
    creator = next((credit.heading for credit in credits if credit.main), None)
    return [], [*links, *(Link("containsWork", title, creator) for title in titles)]


def _settle_countries(values: MappedValues, coded_country: str) -> None:
    # The German-speaking libraries write "XA-DE-BY": continent, country, state.
    stated = (code.upper().split("-") for code in values.pop("countryOfPublication", ()))
    codes = [next((part for part in parts if part[:1] != "X"), "") for parts in stated]
    if countries := distinct(code for code in (coded_country, *codes) if len(code) == 2 and code != "ZZ"):
        values["countryOfPublication"] = list(countries)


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
