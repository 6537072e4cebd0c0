"""Has a query answered by the external store, where that gives the answer which the embedded graph would."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pyoxigraph import BlankNode, QueryResultsFormat, QuerySolutions, Store, parse_query_results

from unioncat.ontology.vocabulary import Ontology
from unioncat.queries.engines.embedded import Results
from unioncat.queries.engines.external import division
from unioncat.queries.engines.external.division import MOST_ROWS, Division
from unioncat.queries.errors import Declined
from unioncat.queries.limits import Limits
from unioncat.queries.rewriter import Rewriter, UnreadableQuery
from unioncat.queries.rewriter.estimates import Count
from unioncat.queries.rewriter.expansion import Search
from unioncat.store.remote import Attachment, CutShort, RemoteDown, RemoteFailed
from unioncat.store.remote.client import Reply, StoreClient

_MARK_SECONDS = 2
# A page asks many questions, and only the first should wait for a store that is down.
_REST_SECONDS = 5


class ExternalGraph:
    """A reason for declining is shown to the asker, so it holds neither addresses nor the store's own words."""

    def __init__(
        self,
        store: Attachment,
        tag: str,
        ontology: Ontology,
        holds: Callable[[str], bool],
        limits: Limits,
        count: Count | None = None,
    ) -> None:
        self._store, self._tag, self._limits = store, tag, limits
        self._prefixes = ontology.prefixes
        self._rewriter = Rewriter(ontology, holds, lateral=False, count=count)
        self._client: StoreClient | None = None
        self._resting_until = 0.0

    def divide(self, text: str, rewrite: bool, matches: Search) -> Division:
        """For a query that has passed the guards. Raises Declined, or SyntaxError as the embedded engine would."""
        try:
            division.check(text, self._prefixes)
        except (UnreadableQuery, RecursionError):
            raise Declined("is not sent queries of this shape") from None
        empty = Store().query(text, prefixes=self._prefixes)
        columns = [str(variable) for variable in empty.variables] if isinstance(empty, QuerySolutions) else []
        rewritten = self._rewriter.rewrite(text, matches=matches).text if rewrite else text
        return division.divide(rewritten, self._prefixes, columns)

    def evaluate(self, text: str, rewrite: bool, matches: Search) -> Results:
        """Has the store answer its part of the query. Raises Declined."""
        work = self.divide(text, rewrite, matches)
        with self._declining():
            client = self._client = self._client or StoreClient(self._store)
            mark = client.mark(_MARK_SECONDS)
            if mark.tag != self._tag:
                raise Declined("does not hold this generation")
            # The other half of the time is for the embedded graph, should the store hang.
            reply = client.query(work.sent, self._limits.seconds / 2, self._limits.result_bytes)
            # A sender takes the mark off before it changes anything.
            if client.mark(_MARK_SECONDS) != mark:
                raise Declined("was changed meanwhile")
        return _finished(work, reply, self._prefixes) if work.head else _as_given(work, reply)

    @contextmanager
    def _declining(self) -> Iterator[None]:
        if time.monotonic() < self._resting_until:
            raise Declined("does not answer")
        try:
            yield
        except RemoteDown:
            self._client, self._resting_until = None, time.monotonic() + _REST_SECONDS
            raise Declined("does not answer") from None
        except CutShort as error:
            raise Declined(f"gave part of the answer: {error}") from None
        except RemoteFailed as error:
            raise Declined("refused the query" if self._client else f"cannot be asked: {error}") from None


def _as_given(work: Division, reply: Reply) -> Results:
    """As the embedded engine's own objects, so that every format is written as usual."""
    if reply.boolean is not None:
        return parse_query_results(str(reply.boolean).lower(), QueryResultsFormat.TSV)
    rows = ("\t".join(str(row.get(name[1:], "")) for name in work.columns) for row in reply.solutions)
    return parse_query_results("\n".join(("\t".join(work.columns), *rows, "")), QueryResultsFormat.TSV)


def _finished(work: Division, reply: Reply, prefixes: dict[str, str]) -> Results:
    if len(reply.solutions) > MOST_ROWS:
        raise Declined(f"has over {MOST_ROWS:,} rows to be sorted or calculated with")
    if any(isinstance(term, BlankNode) for row in reply.solutions for term in row.values()):
        raise Declined("gave blank nodes to be sorted or calculated with")
    rows = "".join(f"({' '.join(str(row.get(name[1:], 'UNDEF')) for name in work.columns)})" for row in reply.solutions)
    return Store().query(
        f"{work.head} {{ VALUES ({' '.join(work.columns)}) {{ {rows} }} }} {work.tail}", prefixes=prefixes
    )
