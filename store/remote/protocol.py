"""SPARQLWrapper as a client of the SPARQL 1.1 Protocol, sending through our own HTTP client."""

from collections.abc import Callable
from io import BytesIO
from urllib.parse import urlencode
from urllib.response import addinfourl

from SPARQLWrapper import JSON, QueryResult, SPARQLWrapper

from unioncat.common.http import HttpResponse

# Takes an address, a body and headers. It raises unless the response is a success.
Post = Callable[[str, bytes, dict[str, str]], HttpResponse]

_HEADERS = {
    "Content-Type": "application/x-www-form-urlencoded",
    "Accept": "application/sparql-results+json,application/json,text/javascript,application/javascript",
}


class GuardedSparqlWrapper(SPARQLWrapper):
    """The stock `query` follows redirects, which turns an update into a GET and passes the password on. It also
    reads an error's body without limit, and installs Digest for the whole process. So that one method is replaced.
    """

    def __init__(self, post: Post, query_url: str, update_url: str | None = None) -> None:
        super().__init__(query_url, update_url, returnFormat=JSON)
        self._post = post

    def query(self) -> QueryResult:
        url, field = (self.updateEndpoint, "update") if self.isSparqlUpdateRequest() else (self.endpoint, "query")
        form = urlencode({**self.parameters, field: self.queryString}, doseq=True, safe="/")
        response = self._post(url, form.encode(), _HEADERS)
        received = addinfourl(BytesIO(response.body), response.headers, url, response.status)
        return QueryResult((received, self.returnFormat))  # type: ignore[arg-type]
