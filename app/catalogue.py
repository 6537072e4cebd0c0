"""The public Python API."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from unioncat.common.errors import UnioncatError
from unioncat.loader.pipeline.report import LoadReport
from unioncat.store.folder import Folder

if TYPE_CHECKING:
    from unioncat.queries.results import Result

__all__ = ["Catalogue", "LoadReport", "UnioncatError"]


class Catalogue:
    """A catalogue in a folder, which the first `load` creates. Every call sees the latest generation.

    Whatever the command line would report as an error is raised as `UnioncatError`.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self._folder = Folder(path or os.environ.get("UNIONCAT_CATALOGUE") or "catalogue")

    def __repr__(self) -> str:
        return f"Catalogue({str(self.path)!r})"

    @property
    def path(self) -> Path:
        return self._folder.path

    def load(
        self,
        library: str,
        *files: str | os.PathLike[str],
        full: bool | None = None,
        force: bool = False,
        dry_run: bool = False,
        strict: bool = False,
        format: str | None = None,
        flavour: Literal["marc21", "unimarc"] | None = None,
        encoding: str | None = None,
    ) -> LoadReport:
        """As `unioncat load`."""
        from unioncat.loader.pipeline.load import LoadOptions, load

        if not files:
            raise UnioncatError("name at least one file to load")
        if flavour not in (None, "marc21", "unimarc"):
            raise UnioncatError(f"the flavour is 'marc21' or 'unimarc', not {flavour!r}")
        options = LoadOptions(full, force, dry_run, strict, format, flavour, encoding)
        return load(self._folder, library, [os.fspath(file) for file in files], options)

    def query(self, text: str, *, rewrite: bool = True) -> "Result":
        """A list of dicts for SELECT, a bool for ASK, and a list of triples for CONSTRUCT and DESCRIBE."""
        from unioncat.queries.engines.engine import query

        with self._folder.snapshot() as snapshot:
            return query(snapshot, text, rewrite=rewrite, on_warning=lambda text: warnings.warn(text, stacklevel=2))

    def search(
        self,
        words: str = "",
        terms: Mapping[str, str] | None = None,
        *,
        filters: Mapping[str, str | int] | None = None,
        limit: int = 20,
        offset: int = 0,
        fold: bool = False,
        vocabulary: str = "",
        live: bool = False,
    ) -> dict[str, Any]:
        """As `unioncat search --json`. `terms` is by term, as {"260$b": "penguin"}, and `filters` by facet."""
        from unioncat.ontology.vocabulary import load
        from unioncat.queries.search import answer, request

        ontology = load(self._folder.ontology)
        rows = [request.FormRow(term, value) for term, value in (terms or {}).items()]
        chosen = [(facet, str(value)) for facet, value in (filters or {}).items()]
        asked = request.read(ontology, words, rows, chosen, vocabulary)
        with self._folder.snapshot() as snapshot:
            page = answer.answer(snapshot, ontology, asked, limit=limit, offset=offset, fold=fold)
        if live and not page["total"]:
            from unioncat.consortium.live.search import as_data, ask

            page["live"] = as_data(ask(self._folder, ontology, asked.query, asked.filters))
        return page

    def status(self) -> dict[str, Any]:
        """As `unioncat status --json`."""
        from unioncat.store.status import status

        return status(self._folder)

    def check(self) -> list[str]:
        """As `unioncat check`: the problems found, if any."""
        from unioncat.loader.pipeline.check import check

        return check(self._folder)

    def rebuild(self, *, base: str | None = None) -> None:
        """As `unioncat rebuild`."""
        from unioncat.loader.pipeline.rebuild import rebuild

        rebuild(self._folder, base=base)
