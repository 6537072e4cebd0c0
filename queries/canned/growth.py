"""The rows of a canned query with `source = "loads"`. They come from the ledger, as the graph has only the present."""

from unioncat.ontology.namespaces import PREFIXES
from unioncat.queries.canned.arguments import Arguments
from unioncat.queries.canned.page import Page
from unioncat.queries.results import Binding
from unioncat.store.folder import Snapshot
from unioncat.store.ledger import history

_INTEGER = PREFIXES["xsd"] + "integer"


def page(snapshot: Snapshot, given: Arguments) -> Page:
    library = given.terms.get("library")
    found = history.growth(snapshot.db, None if library is None else str(library), given.limit + 1, given.offset)
    return Page(
        list(history.Growth._fields), [_binding(each) for each in found[: given.limit]], len(found) > given.limit
    )


def _binding(load: history.Growth) -> Binding:
    return {
        name: {"type": "literal", "value": str(value)} | ({"datatype": _INTEGER} if type(value) is int else {})
        for name, value in load._asdict().items()
    }
