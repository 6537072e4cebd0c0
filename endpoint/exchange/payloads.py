"""Records as XML, and the responses that carry them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from urllib.parse import urlsplit

from flask import Response, render_template
from markupsafe import Markup

from unioncat.endpoint import context
from unioncat.loader.model.source import Flavour, MarcRecord
from unioncat.loader.writers import Entry, to_marc
from unioncat.loader.writers.dublin_core import NOT_XML, dc_element
from unioncat.loader.writers.marc import slim
from unioncat.loader.writers.marc.syntaxes import MARCXML, marcxml_element
from unioncat.ontology.namespaces import PREFIXES

_MARC_XSD = "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"
_OAI_DC = "http://www.openarchives.org/OAI/2.0/oai_dc"
_LOCATED = f'<record xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="{MARCXML} {_MARC_XSD}"'


@dataclass(frozen=True)
class Schema:
    title: str
    namespace: str = MARCXML
    location: str = _MARC_XSD
    flavour: Flavour | None = None  # None: whichever MARC the record came in

    def xml(self, entry: Entry, *, valid: bool = False) -> Markup:
        """With `valid`, MARC is fitted to the schema and names it; without, it is as it was received."""
        if self == DUBLIN_CORE:
            return Markup(dc_element(entry).decode())
        if self == SRU_DUBLIN_CORE:  # the same elements under another root
            elements = dc_element(entry).decode().partition(">")[2].rpartition("<")[0]
            return Markup(
                f'<srw_dc:dc xmlns:srw_dc="{self.namespace}" xmlns:dc="{PREFIXES["dc"]}">{elements}</srw_dc:dc>'
            )
        received = entry.source.content
        flavour = self.flavour or (received.flavour if isinstance(received, MarcRecord) else "marc21")
        record = to_marc(entry, flavour, context.site().folder.ontology)
        if not valid:
            return Markup(marcxml_element(record).decode())
        return Markup(
            _LOCATED + marcxml_element(slim.fitted(record, entry.description)).decode().removeprefix("<record")
        )


MARC21 = Schema("MARC 21", flavour="marc21")
UNIMARC = Schema("UNIMARC", flavour="unimarc")
EITHER_MARC = Schema("MARC as received")
DUBLIN_CORE = Schema("Dublin Core", f"{_OAI_DC}/", f"{_OAI_DC}.xsd")
SRU_DUBLIN_CORE = Schema("Dublin Core", "info:srw/schema/1/dc-schema", "")


def host() -> str:
    """The catalogue's own name for itself, by whatever address it was reached."""
    return urlsplit(context.snapshot().base).hostname or ""


def respond(template: str, /, **values: object) -> Response:
    text = NOT_XML.sub("", render_template(f"exchange/{template}", **values))
    return Response(text, content_type="text/xml; charset=utf-8", headers={"Cache-Control": "no-cache"})


def operations(summary: str, choices: Mapping[str, Iterable[str]], texts: Iterable[str]) -> dict[str, object]:
    """The OpenAPI path of a protocol that takes the same parameters in the address or in a form."""
    schemas: dict[str, object] = {name: {"type": "string", "enum": list(values)} for name, values in choices.items()}
    schemas |= {name: {"type": "string"} for name in texts}
    parameters = [{"name": name, "in": "query", "schema": schema} for name, schema in schemas.items()]
    form = {"application/x-www-form-urlencoded": {"schema": {"type": "object", "properties": schemas}}}
    answer = {"description": "The protocol's answer, which may be one of its own errors."}
    return {
        "get": {"summary": summary, "parameters": parameters, "responses": {"200": answer}},
        "post": {"summary": summary, "requestBody": {"content": form}, "responses": {"200": answer}},
    }
