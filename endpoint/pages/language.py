"""The interface's language, and its messages: every file in `messages/` is read, and a key has a text per language."""

import tomllib
from functools import cache
from pathlib import Path

from flask import Response, g, request

LANGUAGES = {"en": "English", "ar": "العربية"}
RIGHT_TO_LEFT = frozenset({"ar"})
PARAMETER = "lang"

_COOKIE = "unioncat_lang"
_YEAR = 365 * 86400
_MESSAGES = Path(__file__).parent / "messages"

# One text, or one for each of the language's plural forms.
Message = str | dict[str, str]


def current() -> str:
    """The one named in the address, else the one remembered, else the browser's."""
    found: str | None = g.get("language")
    if found is None:
        accepted = (tag.partition("-")[0].lower() for tag, quality in request.accept_languages if quality > 0)
        wishes = (request.args.get(PARAMETER), request.cookies.get(_COOKIE), *accepted)
        g.language = found = next((wish for wish in wishes if wish in LANGUAGES), None) or "en"
    return found


def remember(response: Response) -> None:
    response.headers["Content-Language"] = current()
    response.vary.update(("Accept", "Accept-Language", "Cookie"))
    if request.args.get(PARAMETER) in LANGUAGES:
        path = request.script_root or "/"
        response.set_cookie(_COOKIE, current(), _YEAR, path=path, httponly=True, samesite="Lax")


@cache
def messages() -> dict[str, dict[str, Message]]:
    files = sorted(_MESSAGES.glob("*.toml"))
    return {key: texts for path in files for key, texts in tomllib.loads(path.read_text(encoding="utf-8")).items()}


def say(key: str, /, **values: object) -> str:
    """Plain text. The value `n` picks the plural form; text put into a message cannot turn its direction."""
    language, texts = current(), messages()[key]
    text = texts.get(language) or texts["en"]
    if isinstance(text, dict):
        count = values["n"]
        text = text.get(plural_form(language, count) if isinstance(count, int) else "other") or text["other"]
    return text.format_map({name: _isolated(value) for name, value in values.items()})


def say_or(key: str, otherwise: str) -> str:
    return say(key) if key in messages() else otherwise


def plural_form(language: str, count: int) -> str:
    """As CLDR has them."""
    if language != "ar":
        return "one" if count == 1 else "other"
    if count < 3:
        return ("zero", "one", "two")[count]
    return "few" if 3 <= count % 100 <= 10 else "many" if count % 100 > 10 else "other"


def _isolated(value: object) -> str:
    return f"{value:,}" if isinstance(value, int) else f"\u2068{value}\u2069"
