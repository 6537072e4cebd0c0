"""The public Python API."""

import io
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, Literal

from unioncat.common.errors import UnioncatError
from unioncat.common.output import os_error_message, output_file
from unioncat.loader.pipeline.progress import Progress
from unioncat.loader.pipeline.report import LoadReport
from unioncat.store.folder import Folder

if TYPE_CHECKING:
    import pymarc
    import rdflib

    from unioncat.loader.writers.convert import Target
    from unioncat.queries.results import Result

__all__ = ["Catalogue", "LoadReport", "UnioncatError"]

Output = str | os.PathLike[str] | BinaryIO
Level = Literal["literal", "readable", "linked"]


class Catalogue:
    """A catalogue in a folder, which the first `load` creates. Every call sees the latest generation.

    Whatever the command line would report as an error is raised as `UnioncatError`.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self._stored = Folder(path or os.environ.get("UNIONCAT_CATALOGUE") or "catalogue")

    def __repr__(self) -> str:
        return f"Catalogue({str(self.path)!r})"

    @property
    def path(self) -> Path:
        return self._stored.path

    @property
    def _folder(self) -> Folder:
        from unioncat.loader.pipeline.upgrade import upgrade

        upgrade(self._stored)
        return self._stored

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
        guarded: bool | None = None,
        delete: bool = False,
    ) -> LoadReport:
        """As `unioncat load`."""
        from unioncat.loader.pipeline.load import LoadOptions, load

        if not files:
            raise UnioncatError("name at least one file to load")
        _check_flavour(flavour)
        options = LoadOptions(full, force, dry_run, strict, format, flavour, encoding, guarded=guarded, delete=delete)
        return load(self._folder, library, [os.fspath(file) for file in files], options)

    def load_records(
        self,
        library: str,
        records: "Iterable[pymarc.Record | None]",
        *,
        full: bool | None = None,
        force: bool = False,
        dry_run: bool = False,
        strict: bool = False,
        flavour: Literal["marc21", "unimarc"] | None = None,
        guarded: bool | None = None,
    ) -> LoadReport:
        """As `load`, from pymarc records, which are taken one at a time. A None counts as a rejected record."""
        from unioncat.loader.pipeline.load import LoadOptions
        from unioncat.loader.pipeline.load_records import load_records

        _check_flavour(flavour)
        options = LoadOptions(full, force, dry_run, strict, flavour=flavour, guarded=guarded)
        return load_records(self._folder, library, records, options)

    def records(
        self, library: str | None = None, *, flavour: Literal["marc21", "unimarc"] = "marc21"
    ) -> "Iterator[pymarc.Record]":
        """The public view of one library's records, or of all, converted if they came in another format."""
        from unioncat.loader.writers import Losses
        from unioncat.loader.writers.export import of_library
        from unioncat.loader.writers.marc.pymarc_records import as_pymarc
        from unioncat.store.ledger import libraries

        _check_flavour(flavour)
        losses = Losses()
        with self._folder.snapshot() as snapshot:
            for code in [each.code for each in libraries.members(snapshot.db)] if library is None else [library]:
                yield from as_pymarc(snapshot, of_library(snapshot, code), flavour, losses)
        if losses:
            warnings.warn(f"{flavour} could not carry: {'; '.join(losses.lines())}", stacklevel=2)

    def graph(self) -> "rdflib.Graph":
        """A read-only rdflib graph over the catalogue, which answers in any vocabulary of the ontology."""
        from unioncat.queries.engines.rdflib_store import open_graph

        return open_graph(self._folder)

    def query(self, text: str, *, rewrite: bool = True) -> "Result":
        """A list of dicts for SELECT, a bool for ASK, and a list of triples for CONSTRUCT and DESCRIBE."""
        from unioncat.queries.engines.engine import query

        with self._folder.snapshot() as snapshot:
            return query(snapshot, text, rewrite=rewrite, on_warning=_warn)

    def canned(self, name: str | None = None, /, **parameters: object) -> list[dict[str, Any]]:
        """As `unioncat canned --format json`: one page of a canned query's rows, or with no name the list of them."""
        from unioncat.ontology import vocabulary
        from unioncat.queries.canned import library, running

        queries = library.load(self._folder.queries, vocabulary.load(self._folder.ontology).prefixes)
        if name is None:
            if parameters:
                raise UnioncatError("give the query's name first, without a keyword")
            rows, notes = [each.listing() for each in queries], queries.problems()
        else:
            with self._folder.snapshot() as snapshot:
                page = running.run_here(snapshot, queries.get(name), parameters)
            rows, notes = [dict(row) for row in page.rows()], list(page.warnings)
            if page.more and parameters.get("limit") is None:
                notes.append("this is one page: offset= gives the next, limit= a longer one")
        for note in notes:
            warnings.warn(note, stacklevel=2)
        return rows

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
        year_from: int | None = None,
        year_to: int | None = None,
        sort: str = "",
        correct: bool = True,
    ) -> dict[str, Any]:
        """As `unioncat search --json`. `terms` is by term, as {"260$b": "penguin"}, and `filters` by facet."""
        from unioncat.consortium.search import search_folder

        return search_folder(
            self._folder,
            words,
            terms,
            filters=filters,
            limit=limit,
            offset=offset,
            fold=fold,
            vocabulary=vocabulary,
            live=live,
            year_from=year_from,
            year_to=year_to,
            sort=sort,
            correct=correct,
        )

    def export(
        self,
        *what: str,
        output: Output,
        to: str | None = None,
        query: str | None = None,
        vocabulary: str | None = None,
        level: Level = "linked",
        include_private: bool = False,
        all_records: bool = False,
        as_received: bool = False,
    ) -> dict[str, Any]:
        """As `unioncat export`. `what` is a library and perhaps some of its record numbers, or else IRIs."""
        from unioncat.loader.writers.export import export, export_as_received
        from unioncat.loader.writers.selection import select
        from unioncat.queries.engines import engine

        if bool(what) == (query is not None):
            raise UnioncatError("name a library or some IRIs, or else give query=")
        if as_received == bool(to):
            raise UnioncatError("give either to= or as_received=True")
        target = _target(to, vocabulary, level, include_private) if to else None
        with self._folder.snapshot() as snapshot:
            result = None if query is None else engine.query(snapshot, query, on_warning=_warn)
            stored = select(snapshot, [str(each) for each in what], result, target, all_records)
            with _opened(output, [self._folder.ledger]) as out:
                if target is None:
                    return {"exported": export_as_received(stored, out), "losses": []}
                count, losses = export(snapshot, stored, target, out)
        return {"exported": count, "losses": losses.lines()}

    def convert(
        self,
        *files: str | os.PathLike[str],
        output: Output,
        to: str,
        vocabulary: str | None = None,
        level: Level = "linked",
        include_private: bool = False,
        strict: bool = False,
        format: str | None = None,
        flavour: Literal["marc21", "unimarc"] | None = None,
        encoding: str | None = None,
        base: str = "",
        library: str = "",
    ) -> dict[str, Any]:
        """As `unioncat convert`. The catalogue need not exist: it only lends the rules of `library`."""
        from unioncat.loader.writers.convert import ConvertOptions, convert

        if not files:
            raise UnioncatError("name at least one file to convert")
        _check_flavour(flavour)
        target, paths = _target(to, vocabulary, level, include_private), [os.fspath(file) for file in files]
        options = ConvertOptions(format, flavour, encoding, strict, base, library, self._stored if library else None)
        notes = _Notes()
        with _opened(output, [path for path in paths if path != "-"]) as out:
            report = convert(paths, target, out, options, notes)
        return vars(report) | {"warnings": notes.messages + report.warnings, "losses": report.losses.lines()}

    def status(self) -> dict[str, Any]:
        """As `unioncat status --json`."""
        from unioncat.consortium.status import status

        return status(self._folder)

    def check(self) -> list[str]:
        """As `unioncat check`: the problems found, if any."""
        from unioncat.loader.pipeline.check import check

        return check(self._folder)

    def rebuild(self, *, base: str | None = None) -> None:
        """As `unioncat rebuild`."""
        from unioncat.loader.pipeline.rebuild import rebuild

        rebuild(self._folder, base=base)


class _Notes(Progress):
    """Collects what the command line would print as it goes."""

    def __init__(self) -> None:
        self.messages: list[str] = []

    def note(self, message: str) -> None:
        self.messages.append(message)


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=4)  # past the engine and the method, to the caller's line


def _check_flavour(flavour: str | None) -> None:
    if flavour not in (None, "marc21", "unimarc"):
        raise UnioncatError(f"the flavour is 'marc21' or 'unimarc', not {flavour!r}")


def _target(to: str, vocabulary: str | None, level: str, include_private: bool) -> "Target":
    from unioncat.loader.writers import format_name
    from unioncat.loader.writers.convert import Target

    if level not in ("literal", "readable", "linked"):
        raise UnioncatError(f"the level is 'literal', 'readable' or 'linked', not {level!r}")
    return Target(format_name(to), vocabulary, level, include_private)


@contextmanager
def _opened(output: Output, inputs: Iterable[str | Path]) -> Iterator[BinaryIO]:
    """The file at a path, or the caller's own open file, which is left open."""
    if isinstance(output, io.TextIOBase):
        raise UnioncatError("the output is open for text: open it with 'wb', or give its path")
    try:
        if isinstance(output, str | os.PathLike):
            with output_file(Path(output), inputs) as out:
                yield out
        else:
            yield output
    except OSError as error:
        raise UnioncatError(os_error_message(error)) from error
