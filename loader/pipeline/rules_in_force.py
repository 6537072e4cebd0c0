"""A library's rules as they apply now: its file, or the last good rules while that file cannot be followed."""

from dataclasses import dataclass
from typing import Literal

import msgspec

from unioncat.loader.mapping import BadRule, LibraryRules
from unioncat.loader.mapping.library_rules import ENDINGS, RulesFile, rules_files
from unioncat.store.folder import Folder
from unioncat.store.ledger import libraries, records
from unioncat.store.ledger.database import Db
from unioncat.store.ledger.libraries import Library

_BACKUPS = ("~", ".bak", ".old", ".orig")


@dataclass(frozen=True)
class RulesProblem:
    name: str  # the library's code; for a stray file, the file's name
    state: Literal["broken", "pending", "stray"]
    message: str  # it quotes no rule and names no folder, so any member may see it
    detail: str = ""  # for the operator: the file, the line and the cause

    def __str__(self) -> str:
        return f"{self.message} ({self.detail})" if self.detail else self.message


def rules_in_force(folder: Folder, db: Db, code: str) -> LibraryRules:
    """Raises BadRule if the file is broken and no good rules are kept: the shipped ones could publish too much."""
    try:
        return LibraryRules.load(code, folder.libraries)
    except BadRule:
        library = libraries.find(db, code)
        if library is None or (kept := _kept(db, library)) is None:
            raise
        return LibraryRules.parse(code, kept, folder.libraries)


def keep_rules(db: Db, library: Library, rules: LibraryRules) -> None:
    libraries.keep_rules(db, library, msgspec.json.encode(rules.files).decode())


def rules_problems(folder: Folder, db: Db) -> list[RulesProblem]:
    """The libraries whose rules are broken or not yet in the graph, and the files that name no library."""
    members = libraries.members(db)
    found = [problem for library in members if (problem := _problem(folder, db, library))]
    codes = {library.code.casefold() for library in members}
    expected = {library.code + ending for library in members for ending in ENDINGS}
    for path in sorted(folder.libraries.glob("[!.]*")):
        meant_as_rules = ".rule" in path.name.lower() or path.stem.casefold() in codes
        if meant_as_rules and path.name not in expected and not path.name.endswith(_BACKUPS) and path.is_file():
            name = path.name.encode(errors="replace").decode()
            message = f"libraries/{name} names no library, so its rules apply to nothing; call it CODE.rules"
            found.append(RulesProblem(name, "stray", message))
    return found


def _kept(db: Db, library: Library) -> tuple[RulesFile, ...] | None:
    text = libraries.kept_rules(db, library)
    return msgspec.json.decode(text, type=tuple[RulesFile, ...]) if text else None


def _problem(folder: Folder, db: Db, library: Library) -> RulesProblem | None:
    code, kept = library.code, _kept(db, library)
    try:
        files = rules_files(code, folder.libraries)
        if files == kept:
            return None
        digest = LibraryRules.parse(code, files, folder.libraries).digest
    except BadRule as error:
        meanwhile = "" if kept is None else ", and its last good rules stay in force"
        message = f"libraries/{code}.rules cannot be followed, so {code} cannot load{meanwhile}"
        return RulesProblem(code, "broken", message, str(error))
    if digest == library.rules or not records.count(db, library.id):
        return None
    message = f"the graph has not yet taken in the changed rules of {code}; `unioncat rebuild --changed` does that"
    return RulesProblem(code, "pending", message)
