"""The interface's language, and its messages."""

from babel import Locale
from babel.numbers import format_decimal
from flask import Response, current_app, g, request

from unioncat.endpoint.pages import translations
from unioncat.endpoint.pages.translations import Translation, Wording

# Those in which the ontology names every term. The interface may have more.
LANGUAGES = {"en": "English", "ar": "العربية"}
PARAMETER = "lang"

_COOKIE = "unioncat_lang"
_YEAR = 365 * 86400


def _available() -> dict[str, Translation]:
    if "translations" not in g:
        site = current_app.extensions.get("unioncat")
        g.translations = translations.load(site and site.folder.messages)
    found: dict[str, Translation] = g.translations
    return found


def offered() -> dict[str, str]:
    """Each language's name for itself, by its tag."""
    names = {tag: each.locale.display_name or tag for tag, each in _available().items()}
    return {tag: name[0].upper() + name[1:] for tag, name in names.items()}


def current() -> str:
    """The one named in the address, else the one remembered, else the browser's."""
    found: str | None = g.get("language")
    if found is None:
        accepted = (tag for tag, quality in request.accept_languages if quality > 0)
        wishes = (request.args.get(PARAMETER), request.cookies.get(_COOKIE), *accepted)
        g.language = found = next(filter(None, map(_closest, wishes)), "en")
    return found


def _closest(wish: str | None) -> str | None:
    """`fr-CA` is served by `fr`, and `pt` by `pt-BR`."""
    wanted = (wish or "").lower().replace("_", "-")
    related = [tag for tag in _available() if tag.partition("-")[0] == wanted.partition("-")[0]]
    return min(related, key=lambda tag: (tag.lower() != wanted, len(tag)), default=None)


def locale() -> Locale:
    return _available()[current()].locale


def remember(response: Response) -> None:
    response.headers["Content-Language"] = current()
    response.vary.update(("Accept", "Accept-Language", "Cookie"))
    if _closest(request.args.get(PARAMETER)):
        path = request.script_root or "/"
        response.set_cookie(_COOKIE, current(), _YEAR, path=path, httponly=True, samesite="Lax")


def _wording(key: str, language: str) -> Wording | None:
    available = _available()
    for tag in (language, language.partition("-")[0], "en"):
        if tag in available and key in available[tag].messages:
            return available[tag].messages[key]
    return translations.english().get(key)


def say(key: str, /, **values: object) -> str:
    """Plain text. The value `n` picks the plural form; text put into a message cannot turn its direction."""
    wording = _wording(key, current())
    if wording is None:
        raise KeyError(key)
    return wording.text(values.get("n")).format_map({name: _isolated(value) for name, value in values.items()})


def say_or(key: str, otherwise: str) -> str:
    """For a key that is made from data: one that names a message with blanks is no better than an unknown one."""
    try:
        return say(key)
    except KeyError:
        return otherwise


def in_every_language(key: str) -> dict[str, str]:
    """A message without blanks, by the tag of each language that has it."""
    tags = (tag for tag, each in _available().items() if tag == "en" or key in each.messages)
    return {tag: wording.text().format() for tag in tags if (wording := _wording(key, tag))}


def number(value: float) -> str:
    return format_decimal(value, "#,##0.####", locale())


def _isolated(value: object) -> str:
    return number(value) if isinstance(value, int) else f"\u2068{value}\u2069"
