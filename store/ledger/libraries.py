"""The member libraries."""

import re
from dataclasses import astuple, dataclass
from typing import Literal, get_args

from unioncat.common.errors import UnioncatError
from unioncat.store.ledger import database
from unioncat.store.ledger.database import Db

# The flags of `load` that a library can have as its default.
Flag = Literal["full", "guarded"]
FLAGS: tuple[Flag, ...] = get_args(Flag)

_CODE = re.compile(r"[^\W_][\w.-]{0,63}")
_COLUMNS = "id, code, name, isil, homepage, record_link, format, flavour, encoding, rules"


class NoLibrary(UnioncatError):
    pass


class BadLibraryCode(UnioncatError):
    pass


@dataclass(frozen=True)
class Library:
    id: int
    code: str
    name: str = ""
    isil: str = ""
    homepage: str = ""
    record_link: str = ""
    format: str | None = None
    flavour: str | None = None
    encoding: str | None = None
    rules: str = ""

    @property
    def label(self) -> str:
        return self.name or self.code

    @property
    def path(self) -> str:
        return f"library/{self.code}"


def members(db: Db) -> list[Library]:
    return [Library(*row) for row in db.execute(f"SELECT {_COLUMNS} FROM library WHERE NOT removed ORDER BY code")]


def find(db: Db, code: str) -> Library | None:
    row = db.execute(f"SELECT {_COLUMNS} FROM library WHERE code = ? AND NOT removed", (code,)).fetchone()
    return Library(*row) if row else None


def get(db: Db, code: str) -> Library:
    found = find(db, code)
    if found is None:
        known = ", ".join(library.code for library in members(db)) or "none"
        raise NoLibrary(f"there is no library {code!r}; the libraries are: {known}")
    return found


def check_code(code: str) -> None:
    if not _CODE.fullmatch(code):
        raise BadLibraryCode(
            f"{code!r} cannot be a library's code: use up to 64 letters, digits, '.', '-' and '_', "
            "starting with a letter or digit"
        )


def add(db: Db, code: str) -> Library:
    check_code(code)
    for other in members(db):
        if other.code.casefold() == code.casefold():
            raise BadLibraryCode(f"there is already a library {other.code!r}; use that code, or one unlike it")
    db.execute("INSERT INTO library (code) VALUES (?) ON CONFLICT (code) DO UPDATE SET removed = 0", (code,))
    library = get(db, code)
    save(db, library)
    return library


def save(db: Db, library: Library) -> None:
    db.execute(f"INSERT OR REPLACE INTO library ({_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", astuple(library))
    db.execute("INSERT INTO unit (path, data) VALUES (?, x'') ON CONFLICT DO UPDATE SET data = x''", (library.path,))
    db.execute("INSERT OR IGNORE INTO rerender VALUES (?)", (library.path,))


def has_flag(db: Db, library: Library, flag: Flag) -> bool:
    return bool(database.setting(db, f"{flag}/{library.id}"))


def set_flag(db: Db, library: Library, flag: Flag, on: bool) -> None:
    database.set_setting(db, f"{flag}/{library.id}", "yes" if on else "")


def kept_rules(db: Db, library: Library) -> str:
    """Its last rules that could be followed, as `keep_rules` was given them; empty if none are kept."""
    return database.setting(db, f"rules/{library.id}")


def keep_rules(db: Db, library: Library, text: str) -> None:
    database.set_setting(db, f"rules/{library.id}", text)


def remove(db: Db, library: Library) -> None:
    """The caller removes its records in the same change. Its loads keep only their dates: the code may be reused."""
    for flag in FLAGS:
        set_flag(db, library, flag, False)
    keep_rules(db, library, "")
    database.run(
        db,
        """INSERT OR REPLACE INTO library (id, code, removed) VALUES (:id, :code, 1);
        DELETE FROM replaced WHERE library = :id;
        UPDATE record SET stamp = '' WHERE library = :id;
        DELETE FROM set_aside WHERE load IN (SELECT id FROM load WHERE library = :id);
        UPDATE load SET report = '{}' WHERE library = :id;
        UPDATE unit SET data = NULL WHERE path = :path;
        INSERT OR IGNORE INTO rerender VALUES (:path)""",
        id=library.id,
        code=library.code,
        path=library.path,
    )
