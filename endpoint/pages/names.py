"""Codes and terms, named in the reader's language."""

import re
from functools import cache

from babel.core import get_global

from unioncat.common.scripts import script
from unioncat.endpoint import context
from unioncat.endpoint.pages import language, translations
from unioncat.loader.mapping import code_lists
from unioncat.ontology.namespaces import PREFIXES, UC
from unioncat.queries.canned.header import Text, in_language
from unioncat.queries.describe import Entity


def term(name: str) -> str:
    """The label of a term, by its local name in `uc:`, its prefixed name, or its IRI in angle brackets."""
    if name.startswith("<"):
        return context.ontology().label(name[1:-1], language.current())
    prefix, colon, local = name.partition(":")
    iri = PREFIXES[prefix] + local if colon else UC + name
    return language.say_or(f"term_{local or name}", "") or context.ontology().label(iri, language.current())


def of_kind(name: str) -> str:
    """A class as said of one thing. The ontology's Arabic labels are headings, and have the article."""
    return language.say_or(f"kind_{name}", " ".join(word.removeprefix("ال") for word in term(name).split()))


def of_entity(entity: Entity) -> str:
    """An Arabic reader gets the Arabic form of a name or title, if the records give one."""
    if language.current() != "ar" or script(entity.label) == "Arab":
        return entity.label
    forms = (*entity.values("name"), *entity.values("uniformTitle"), *entity.values("placeName"))
    return next((form for form in forms if script(form) == "Arab"), entity.label)


def of_language(code: str) -> str:
    """From the cataloguers' list if it has the reader's language, and else from Babel's."""
    names, reader = _languages().get(code, {}), language.locale()
    known = reader.languages.get(get_global("language_aliases").get(code, code))
    if reader.language not in language.LANGUAGES and known:
        return str(known)
    return language.say_or(f"language_{code}", names.get(reader.language) or known or names.get("en") or code)


def of_country(code: str) -> str:
    """What is not an ISO 3166 code stays as it is."""
    return str(language.locale().territories.get(code, code))


@cache
def _languages() -> dict[str, dict[str, str]]:
    found = {}
    for code, cell in code_lists.rows("language_names"):
        names = code_lists.entries(cell)
        english = next((name for name in names if name[0].isupper()), "")
        found[code] = {"en": english, "ar": next((name for name in names if script(name) == "Arab"), "")}
    return found


def of_column(name: str) -> str:
    """A canned query's column: `firstYear` is "First year", unless the messages know better."""
    return language.say_or(f"column_{name}", re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).capitalize())


def of_reason(reason: str) -> str:
    """A matcher's reason, translated if the messages have its wording. One reason may hold others."""
    for pattern, key in _reasons():
        if found := pattern.fullmatch(reason):
            parts = {name: of_reason(text) if "reason" in name else text for name, text in found.groupdict().items()}
            return language.say(key, **parts)
    return reason


@cache
def _reasons() -> list[tuple[re.Pattern[str], str]]:
    def blank(found: re.Match[str]) -> str:
        return f"(?P<{found[1]}>{'.+' if 'reason' in found[1] else '[^,]+'})"

    wordings = ((key, each.text()) for key, each in translations.english().items() if key.startswith("reason_"))
    return [(re.compile(re.sub(r"\\{(\w+)\\}", blank, re.escape(text))), key) for key, text in wordings]


def in_plural(name: str) -> str:
    """A class, as the heading of a count."""
    return language.say_or(f"plural_{name.rpartition(':')[2]}", term(name))


def of_class(scheme: str, number: str) -> str:
    """A main class of LC or Dewey, by its caption and its number."""
    caption = language.say_or(f"class_{scheme}_{number}", "")
    return f"{caption} ({number})" if caption else number


def of_canned(name: str, part: str, text: Text) -> str:
    """A canned query's title or description, or a parameter's: from the messages if they have it, else its file."""
    return language.say_or(f"canned_{name}_{part}", in_language(text, language.current()))
