"""What lives as long as the server: its workers, and the watch that follows the catalogue's loads."""

import logging
import threading
from contextlib import suppress

from unioncat.common.errors import UnioncatError
from unioncat.endpoint.metrics import Metrics
from unioncat.endpoint.settings import Settings
from unioncat.endpoint.uploads import UploadRunner
from unioncat.ontology import vocabulary
from unioncat.queries.canned import library
from unioncat.queries.canned.recent import RecentPages
from unioncat.queries.engines.pool import QueryPool
from unioncat.queries.search import finding
from unioncat.store.folder import Folder

log = logging.getLogger("unioncat.site")

_WATCH_SECONDS = 1


class Site:
    def __init__(self, folder: Folder, settings: Settings) -> None:
        self.folder = folder = Folder(folder.path, folder.read_only or settings.read_only)
        self.settings = settings
        self.pool = QueryPool(settings.limits, settings.workers, settings.queue)
        self.aggregates = RecentPages()
        self.metrics = Metrics(folder, self.pool)
        self.porter = UploadRunner(folder)
        self.stopping = threading.Event()
        self._seen: object = None

    def watch(self) -> None:
        """Requests find a new generation by themselves. This warms it, and lets the old one go."""
        threading.Thread(target=self._watch, name="watch", daemon=True).start()
        self.porter.call()

    def _watch(self) -> None:
        while not self.stopping.is_set():
            try:
                self._follow()
            except Exception as error:
                if self._seen != str(error) and not self.stopping.is_set():
                    log.warning(str(error), exc_info=not isinstance(error, UnioncatError))
                self._seen = str(error)
            self.stopping.wait(_WATCH_SECONDS)

    def _follow(self) -> None:
        ontology = vocabulary.load(self.folder.ontology)
        with self.folder.snapshot() as snapshot:
            self.pool.move_to(snapshot, ontology)
            if self._seen != (snapshot.tag, ontology.digest):
                self._seen = snapshot.tag, ontology.digest
                log.info("serving a generation", extra={"fields": {"generation": snapshot.generation}})
                queries = library.load(self.folder.queries, ontology.prefixes)
                for warning in (*ontology.warnings, *queries.problems()):
                    log.warning(warning)
                finding.warm(snapshot, self.stopping.is_set)
        with suppress(OSError):  # a catalogue that we may only read is swept by its owner
            if len(list(self.folder.generations.iterdir())) > 1:
                self.folder.sweep()

    def close(self) -> None:
        self.stopping.set()
        self.porter.close()
        self.pool.close()
