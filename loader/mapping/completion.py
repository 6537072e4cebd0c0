"""Values derived alike for every format: the year, carriers, a missing title, publishers and series links."""

from collections.abc import Sequence
from functools import lru_cache

from msgspec.structs import replace

from unioncat.common.calendars import LAST_YEAR, indian_year
from unioncat.common.dates import LAST_HIJRI_YEAR, corrected_year, year_of
from unioncat.common.scripts import ARABIC_SCRIPT_LANGUAGES, script
from unioncat.loader.mapping import coded
from unioncat.loader.mapping.cleaning import is_real_name
from unioncat.loader.mapping.fields import distinct
from unioncat.loader.mapping.roles import most_exact
from unioncat.loader.model.description import Credit, Heading, Link
from unioncat.loader.model.source import UnreadableRecord

Values = dict[str, list[str]]

_DATES = ("publicationDate", "copyrightDate", "distributionDate", "productionDate", "manufactureDate")
_IDENTIFYING = ("title", "isbn", "issn", "oclcNumber", "lccn", "doi")


def ensure_title(values: Values, uniform_titles: Sequence[str]) -> None:
    if "title" not in values:
        for others in (uniform_titles, *(values.get(name) for name in ("partName", "subtitle", "variantTitle"))):
            if others:
                values["title"] = [others[0]]
                return
        if not any(name in values for name in _IDENTIFYING):
            raise UnreadableRecord("it has neither a title nor a standard number")


def settle_carriers(values: Values, codes: coded.Codes) -> tuple[str, ...]:
    stated = (*values.pop("carrierTypeCode", ()), *values.pop("carrierType", ()))
    carrier_codes, terms = coded.carriers(codes, stated)
    if carrier_codes:
        values["carrierTypeCode"] = list(carrier_codes)
    if terms:
        values["carrierType"] = list(terms)
    for name in ("contentType", "mediaType"):
        if name in values:
            values[name] = coded.rda_terms(name, values[name])
    return carrier_codes


def year(coded_year: str, values: Values, language: str, codes: coded.Codes) -> int | None:
    stated = int(coded_year) if len(coded_year) == 4 and coded_year.isdecimal() else 0
    hijri = stated <= LAST_HIJRI_YEAR and language in ARABIC_SCRIPT_LANGUAGES and codes.record_type != "t"
    written = " ; ".join(values.get("publicationDate", ()))
    # A coded year often copies the title page: its misprint, or its Bikram Sambat year.
    copied = stated and (coded_year in written or not written.isascii())
    if copied and (found := corrected_year(written) or indian_year(written, language)):
        return found
    if 100 < stated <= LAST_YEAR and not hijri:
        return stated
    dates = [date for name in _DATES for date in values.get(name, ())]
    return year_of(" ; ".join([*dates, coded_year]), language)


@lru_cache(maxsize=4096)
def publishers(names: tuple[str, ...]) -> list[Credit]:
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


def pooled(credits: Sequence[Credit]) -> tuple[Credit, ...]:
    """One credit to an agent, with the main entry first and no second one."""
    found: dict[tuple[str, ...], Credit] = {}
    for credit in sorted(credits, key=lambda credit: not credit.main) if len(credits) > 1 else credits:
        heading = credit.heading
        key: tuple[str, ...] = (heading.kind, heading.name, heading.qualifier, heading.dates)
        known = found.get(key)
        if known and known.heading.ids and heading.ids and not set(known.heading.ids) & set(heading.ids):
            key, known = key + heading.ids, None  # namesakes
        if known:
            others = distinct(known.heading.other_scripts + heading.other_scripts)
            heading = replace(heading, other_scripts=others, ids=distinct(known.heading.ids + heading.ids))
            credit = Credit(heading, most_exact(known.roles + credit.roles), known.main)
        elif credit.main and found:
            credit = replace(credit, main=False)
        found[key] = credit
    return tuple(found.values())


def with_series(links: Sequence[Link], values: Values) -> tuple[Link, ...]:
    """A series statement stands in for the access point that the record promises and lacks."""
    if "seriesTitle" in values and not any(link.relation == "inSeries" for link in links):
        return (*links, Link("inSeries", values["seriesTitle"][0]))
    return tuple(links)
