"""Has the waiting uploads loaded, one at a time, each in a process of its own so that the server stays quick."""

import json
import logging
import subprocess
import sys
import threading
from contextlib import suppress

from unioncat.common.errors import UnioncatError
from unioncat.store.admin import database as admin_database
from unioncat.store.admin import uploads
from unioncat.store.folder import Folder

log = logging.getLogger("unioncat.uploads")

_START = "from unioncat.consortium.uploads import main; main()"
# For uploads that another server accepted or a restore brought back, and between attempts at one that fails.
_LOOK_SECONDS = 5


class UploadRunner:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._called = threading.Event()
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self._child: subprocess.Popen[str] | None = None
        self._closed = False

    def call(self) -> None:
        """Signals that an upload may be waiting."""
        with self._lock:
            if not (self._thread or self._closed or self._folder.read_only):
                self._thread = threading.Thread(target=self._work, name="uploads", daemon=True)
                self._thread.start()
        self._called.set()

    def _work(self) -> None:
        said = ""
        while not self._closed:
            self._called.clear()
            try:
                while self._waiting() and self._load_next():
                    pass
                uploads.sweep(self._folder)
            except Exception as error:
                if said != str(error):
                    log.warning(said := str(error), exc_info=not isinstance(error, UnioncatError))
            if not self._closed:
                self._called.wait(_LOOK_SECONDS)

    def _waiting(self) -> bool:
        with admin_database.reading(self._folder) as db:
            return bool(uploads.pending(db))

    def _load_next(self) -> bool:
        with self._lock:
            if self._closed:
                return False
            self._child = child = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, str(self._folder.path)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                errors="replace",
                start_new_session=True,
            )
        told, trouble = child.communicate()
        if child.returncode == 0 and told:
            log.info("upload ended", extra={"fields": json.loads(told)})
        elif child.returncode and not self._closed:
            log.error("upload interrupted", extra={"fields": {"exit": child.returncode, "trace": trouble[-4000:]}})
        return child.returncode == 0

    def close(self) -> None:
        """A load is atomic, so one that is running is simply ended; the next server begins it again."""
        with self._lock:
            self._closed = True
            child, self._child = self._child, None
        self._called.set()
        if child and child.poll() is None:
            child.kill()
            child.wait()
            with suppress(UnioncatError, OSError), admin_database.writing(self._folder) as db:
                uploads.put_back(db)
