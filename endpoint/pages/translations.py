"""Gettext catalogues of the interface's messages. An entry's context is its key, and its msgid is the English."""

import gettext
import io
import logging
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from string import Formatter

from babel import Locale, UnknownLocaleError
from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import PoFileError, read_po, write_po

log = logging.getLogger("unioncat.messages")

SHIPPED = Path(__file__).parent / "messages"
TEMPLATE = SHIPPED / "messages.pot"


@dataclass(frozen=True)
class Wording:
    """A message in one language: one text, or one for each plural form."""

    forms: Sequence[str]
    plural: Callable[[int], int]

    def text(self, count: object = None) -> str:
        try:
            return self.forms[self.plural(count) if isinstance(count, int) and self.forms[1:] else -1]
        except (IndexError, ArithmeticError):  # a rule that does not fit its forms
            return self.forms[-1]


@dataclass(frozen=True)
class Translation:
    locale: Locale
    messages: Mapping[str, Wording]


@cache
def english() -> dict[str, Wording]:
    return {each.context: Wording(_forms(each.id), lambda n: int(n != 1)) for each in _read(TEMPLATE) if each.context}


def load(own: Path | None = None) -> dict[str, Translation]:
    """By language tag. An operator's files add languages, and reword the shipped ones. Changes are seen at once."""
    try:
        files = sorted(path for path in own.glob("*.[pP][oO]") if path.name[0] != ".") if own else []
        return _merged(tuple((path, (found := path.stat()).st_mtime_ns, found.st_size) for path in files))
    except OSError as error:
        log.warning(f"the messages in {own} cannot be read: {error}")
        return _merged(())


@cache
def _shipped() -> dict[str, Translation]:
    translated = [_translation(path) for path in sorted(SHIPPED.glob("*.po"))]
    return {"en": Translation(Locale("en"), {}), **{_tag(each.locale): each for each in translated}}


@lru_cache(maxsize=4)
def _merged(files: tuple[tuple[Path, int, int], ...]) -> dict[str, Translation]:
    found = dict(_shipped())
    for path, _changed, _size in files:
        try:
            added = _translation(path)
        except (OSError, ValueError, LookupError, PoFileError, UnknownLocaleError) as error:
            log.warning(f"{path.name} is left out: {error}")
            continue
        earlier = found.get(_tag(added.locale))
        found[_tag(added.locale)] = Translation(
            added.locale, {**(earlier.messages if earlier else {}), **added.messages}
        )
    return found


def _tag(locale: Locale) -> str:
    return str(locale).replace("_", "-")


def _translation(path: Path) -> Translation:
    """The file's name gives its language. Without a Plural-Forms header, the language has Babel's rule."""
    locale = Locale.parse(path.stem.replace("-", "_"))
    catalog = _read(path, locale)
    plural, messages = gettext.c2py(catalog.plural_expr), {}
    for each in catalog:
        forms = _forms(each.string)
        if not each.id or each.fuzzy or not any(forms):
            continue
        # A plural form that is left empty, such as French has for millions, takes the last one that is not.
        forms = tuple(form or [*filter(None, forms)][-1] for form in forms)
        if problem := _problem(each, forms):
            log.warning(f"{path.name}, line {each.lineno}: {problem}; the message is left out")
        elif each.context:
            messages[each.context] = Wording(forms, plural)
    return Translation(locale, messages)


def _problem(message: Message, forms: Sequence[str]) -> str:
    if not message.context:
        return "it has no msgctxt"
    source = english().get(message.context)
    try:
        allowed = _blanks(source.forms) if source else set()
        unknown = _blanks(forms) - allowed
    except ValueError:
        return "a brace is not paired"
    return f"{min(unknown)} is not in the English" if unknown else ""


def _blanks(forms: Sequence[str]) -> set[str]:
    """With any conversion or format, so that a translation can ask for no more of a value than the English does."""
    fields = (field for form in forms for field in Formatter().parse(form) if field[1] is not None)
    return {f"{{{name}{f'!{how}' if how else ''}{f':{spec}' if spec else ''}}}" for _, name, spec, how in fields}


def _forms(text: str | Sequence[str] | None) -> tuple[str, ...]:
    return (text or "",) if text is None or isinstance(text, str) else tuple(text)


def _read(path: Path, locale: Locale | None = None) -> Catalog:
    data = path.read_bytes()
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        text = data.decode("utf-16")
    else:
        named = re.search(rb"charset=(?!CHARSET)([\w-]+)", data)
        text = data.decode(named[1].decode() if named else "utf-8")
    return read_po(io.StringIO(text.removeprefix("\ufeff"), newline=None), locale, abort_invalid=True)


def template(more: Mapping[str, str]) -> bytes:
    """The file that a translator starts from, with `more` English texts by key."""
    catalog = _read(TEMPLATE)
    for key, text in more.items():
        if text and key not in english():
            catalog.add(text.replace("{", "{{").replace("}", "}}"), context=key)
    out = io.BytesIO()
    write_po(out, catalog, width=0)
    return out.getvalue()
