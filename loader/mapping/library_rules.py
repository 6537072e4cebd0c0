"""A library's own settings, read from CATALOGUE/libraries/CODE.rules."""

from collections.abc import Sequence
from functools import cache
from hashlib import blake2b
from pathlib import Path

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from unioncat.loader.mapping.code_lists import DATA
from unioncat.loader.mapping.field_readers import STRINGS, is_declared, reader
from unioncat.loader.mapping.public_view import VIEW_TARGETS
from unioncat.loader.mapping.rules import BadRule, Rule, Selector, parse_rules
from unioncat.ontology import vocabulary

FLAVOURS = ("marc21", "unimarc")
ENDINGS = (".rules", ".rules.txt")  # Notepad adds the second unasked, and rules that hide things must not go unread


class RulesFile(Struct, frozen=True):
    name: str
    content: str
    doubtful: bool  # its encoding was guessed


class LibraryRules(Struct, frozen=True):
    """All that decides how one library's records are identified, filtered and described."""

    code: str
    digest: str  # changes when any of that does
    own: tuple[Rule, ...] = ()  # for MARC fields
    equivalences: tuple[Rule, ...] = ()  # the simple mappings, from the ontology
    id_rules: tuple[Rule, ...] = ()
    columns: dict[str, str] = {}  # the library's spreadsheet headers, each with the term that it stands for
    id_column: str = ""
    shown_columns: dict[str, bool] = {}  # by `column_key`: kept though unknown, or dropped though known
    files: tuple[RulesFile, ...] = ()  # what all this was read from

    @classmethod
    def load(cls, code: str, folder: Path | None) -> "LibraryRules":
        """`folder` is the catalogue's `libraries` folder; None gives the shipped rules. Raises BadRule."""
        return cls.parse(code, rules_files(code, folder) if folder else (), folder)

    @classmethod
    def parse(cls, code: str, files: tuple[RulesFile, ...], folder: Path | None) -> "LibraryRules":
        extra = folder.parent / "ontology" if folder else None
        ontology = vocabulary.load(extra if extra and extra.is_dir() else None)
        rules = [rule for file in files for rule in _parsed(file, (folder or Path()) / file.name)]
        about_columns = [rule for rule in rules if "column" in (rule.target, *rule.words[:1])]
        about_fields = [_checked(_resolved(rule, ontology)) for rule in rules if rule not in about_columns]
        equivalences = tuple(
            Rule(name, (Selector(tag, subfield),), flavour=flavour, where="the ontology")
            for flavour in FLAVOURS
            for tag, subfield, name in sorted(ontology.marc_fields(flavour))
            if (name in STRINGS or is_declared(name)) and subfield
        )
        placeless = [replace(rule, where="") for rule in rules]
        meaning = msgspec.json.encode([code, placeless, equivalences, sorted(STRINGS)])
        return cls(
            code,
            blake2b(meaning + _shipped_data(), digest_size=16).hexdigest(),
            tuple(rule for rule in about_fields if rule.target != "id"),
            equivalences,
            tuple(rule for rule in about_fields if rule.target == "id"),
            *_column_settings(about_columns, ontology),
            files=files,
        )


def column_key(header: str) -> str:
    return " ".join(header.casefold().split())


@cache
def _shipped_data() -> bytes:
    return b"".join(path.read_bytes() for path in sorted(DATA.iterdir()) if path.is_file())


def rules_files(code: str, folder: Path) -> tuple[RulesFile, ...]:
    return tuple(file for ending in ENDINGS if (file := _read(folder / (code + ending))))


def _read(path: Path) -> RulesFile | None:
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        if path.is_symlink():
            raise BadRule(f"{path}: it is a link to a file that is not there") from None
        return None
    except OSError as error:
        raise BadRule(f"{path}: cannot be read: {error.strerror}") from error
    from unioncat.loader.readers.encodings.text import decode_text

    content, _, doubt = decode_text(data, None)
    return RulesFile(path.name, content, bool(doubt))


def _parsed(file: RulesFile, path: Path) -> list[Rule]:
    rules = [_respelled(rule) for rule in parse_rules(file.content, str(path))]
    for rule in rules if file.doubtful else ():
        if not "".join(rule.words + tuple(v for c in rule.conditions for v in c.values)).isascii():
            raise rule.error("the file's encoding cannot be told for certain; save it as UTF-8")
    return rules


def _respelled(rule: Rule) -> Rule:
    """Letter case is no reason to refuse a target."""
    known = (*STRINGS, *VIEW_TARGETS, "id", "column", "ignore", "item", "subject")
    return replace(rule, target=next((name for name in known if name.lower() == rule.target.lower()), rule.target))


def _resolved(rule: Rule, ontology: vocabulary.Ontology) -> Rule:
    """A target with a prefix, such as own:level, stands for the property that it loads into."""
    if ":" not in rule.target:
        return rule
    reading = ontology.lookup(rule.target)
    if not reading or not reading.target:
        raise rule.error(f"{rule.target!r} is not a stored property; declare it in the catalogue's ontology folder")
    return replace(rule, target=reading.target)


def _checked(rule: Rule) -> Rule:
    if rule.target in (*VIEW_TARGETS, "id", "ignore"):
        if rule.words:
            raise rule.error(f"{rule.words[0]!r} is not a field; write a tag and perhaps subfields, as in 590 or 852x")
        if rule.target != "id" and any(selector.span for selector in rule.selectors):
            raise rule.error(f"{rule.target} takes fields and subfields, not single characters")
        if rule.target == "id" and any(s.tag >= "010" and len(s.codes) != 1 for s in rule.selectors):
            raise rule.error("an id is a control field or one subfield, as in: id 907a")
        if rule.target == "suppress" and any(selector.codes for selector in rule.selectors):
            raise rule.error("write the subfield as a condition, as in: suppress 998 if $e=n")
        if rule.target == "withdrawn" and not rule.conditions:
            raise rule.error("say what marks a copy as gone, as in: withdrawn 960 if $s=lost,missing")
    else:
        for selector in rule.selectors or (Selector("001"),):
            reader(rule, selector)
    if not rule.selectors:
        raise rule.error(f"{rule.target} needs a field, such as 590a")
    return rule


def _column_settings(
    rules: Sequence[Rule], ontology: vocabulary.Ontology
) -> tuple[dict[str, str], str, dict[str, bool]]:
    columns, id_column = {}, ""
    shown: dict[str, bool] = {}
    for rule in rules:
        if len(rule.words) != 2 or rule.conditions or rule.target not in ("column", "id", "keep", "drop"):
            raise rule.error('write column "HEADER" TERM, or one of id, keep and drop and then column "HEADER"')
        if rule.target == "column":
            header, term = rule.words
            if ontology.lookup(term, rule.flavour or None) is None:
                raise rule.error(f"{term!r} is not a term of the ontology")
            columns[header] = term
            shown.setdefault(column_key(header), True)
        elif rule.target == "id":
            id_column = column_key(rule.words[1])
            columns.setdefault(rule.words[1], "localId")
        else:
            shown[column_key(rule.words[1])] = rule.target == "keep"
            if rule.target == "drop":
                columns[rule.words[1]] = ""
    return columns, id_column, shown
