"""Takes in a pushed export, and later loads it: once, and in its turn."""

import json
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from unioncat.common.errors import UnioncatError
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import tokens, uploads
from unioncat.store.admin.tokens import BearerToken
from unioncat.store.admin.uploads import Upload
from unioncat.store.folder import Folder
from unioncat.store.ledger import history
from unioncat.store.ledger.database import Db

# With the size limit, this bounds the disk that one library can take.
MOST_WAITING = 10
_MOST_ATTEMPTS = 3


class TooManyWaiting(UnioncatError):
    pass


class TokenRevoked(UnioncatError):
    pass


class Withdrawn(UnioncatError):
    pass


def accept(folder: Folder, token: BearerToken, name: str, options: dict[str, Any], chunks: Iterable[bytes]) -> str:
    """Gives the upload's id once it would survive a power cut. If `chunks` raises, nothing is kept."""
    with admin_database.reading(folder) as db:
        _admit(db, token)
    with uploads.arriving(folder, chunks) as upload, admin_database.writing(folder) as db:
        uploads.enqueue(db, upload, _admit(db, token), _label(name), options)
    return upload


def _admit(db: Db, token: BearerToken) -> str:
    if not (token.library and tokens.valid(db, token.id)):
        raise TokenRevoked("the token was revoked while the export was arriving")
    if sum(upload.library == token.library for upload in uploads.pending(db)) >= MOST_WAITING:
        raise TooManyWaiting(f"{token.library} has {MOST_WAITING} uploads waiting: send this when they are loaded")
    return token.library


def _label(name: str) -> str:
    """It only ever names the file in reports."""
    last = re.split(r"[/\\]", name)[-1]
    return "".join(filter(str.isprintable, last)).strip(" -")[:200] or "upload"


def load_next(folder: Folder) -> Upload | None:
    """Loads the upload that has waited longest, if any, and gives it as it has ended."""
    with uploads.turn(folder):
        with admin_database.writing(folder) as db:
            upload = next(iter(uploads.pending(db)), None)
            if upload is None:
                return None
            uploads.start(db, upload.id)
        report, error = _outcome(folder, upload)
        follows = _last_load(folder)
        with admin_database.writing(folder) as db:
            uploads.finish(db, upload.id, report, error, follows)
            ended = uploads.find(db, upload.id)
        uploads.discard(folder, upload.id)
        return ended


def _last_load(folder: Folder) -> int:
    """A damaged ledger must not keep an upload from ending."""
    with suppress(UnioncatError, OSError), folder.reading() as db:
        return history.next_id(db) - 1
    return 0


def _outcome(folder: Folder, upload: Upload) -> tuple[dict[str, Any] | None, str | None]:
    try:
        # The ledger commits before the admin database, so only it knows whether an interrupted load ended.
        with folder.reading() as db:
            if done := history.of_upload(db, upload.id):
                return done.report, None
        if upload.attempts >= _MOST_ATTEMPTS:
            return None, f"the load died {upload.attempts} times, and nothing was changed; the server's log may say why"
        return _load(folder, upload), None
    except UnioncatError as error:
        return None, str(error)
    except OSError as error:
        return None, f"{error.strerror or 'the server could not write'}; nothing was changed"


def _load(folder: Folder, upload: Upload) -> dict[str, Any]:
    from unioncat.loader.model.source import NamedFile
    from unioncat.loader.pipeline.load import LoadOptions, load

    def claim(ledger: Db) -> None:
        with admin_database.reading(folder) as db:
            if uploads.find(db, upload.id) is None:
                raise Withdrawn("the library was removed, or a backup restored, while this upload waited")
        history.add_upload(ledger, upload.id, history.next_id(ledger))

    file = NamedFile(uploads.folder_of(folder) / upload.id, upload.name)
    return load(folder, upload.library, [file], LoadOptions(**upload.options), within=claim).as_dict()


def main() -> None:
    """The server's child process. What it prints goes into the server's log."""
    try:
        ended = load_next(Folder(sys.argv[1]))
    except (UnioncatError, OSError) as error:
        sys.exit(str(error))
    if ended:
        print(json.dumps({"library": ended.library, "upload": ended.id, "status": ended.status, "error": ended.error}))
