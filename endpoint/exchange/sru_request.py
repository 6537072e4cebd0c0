"""What an SRU request asks for, in any version, and whether as parameters or in SOAP."""

from collections.abc import Mapping
from dataclasses import dataclass

from lxml import etree

from unioncat.endpoint.exchange import payloads
from unioncat.queries.search.cql.diagnostics import Code, Diagnostic

VERSIONS = ("1.1", "1.2", "2.0")
USUAL_RECORDS = 10
MOST_RECORDS = 100


@dataclass(frozen=True)
class RecordSchema:
    identifier: str
    payload: payloads.Schema
    aliases: tuple[str, ...]


SCHEMAS = {
    "marcxml": RecordSchema(
        "info:srw/schema/1/marcxml-v1.1", payloads.MARC21, ("marc21", "marc21-xml", "usmarc", payloads.MARC21.namespace)
    ),
    "unimarc": RecordSchema("info:srw/schema/8/unimarcxml-v0.1", payloads.UNIMARC, ("unimarcxml", "unimarcxchange")),
    "dc": RecordSchema("info:srw/schema/1/dc-v1.1", payloads.SRU_DUBLIN_CORE, ("dublincore",)),
}
PARAMETERS = ("query", "startRecord", "maximumRecords", "recordPacking", "recordXMLEscaping", "queryType", "sortKeys")
_IGNORED = ("resultSetTTL", "httpAccept", "extraRequestData", "renderedBy")
_KNOWN = ("operation", "version", "recordSchema", *PARAMETERS, *_IGNORED)
_REFUSED = {
    "recordXPath": Code.XPATH_RETRIEVAL_UNSUPPORTED,
    "stylesheet": Code.STYLESHEETS_NOT_SUPPORTED,
    "x-pquery": Code.UNSUPPORTED_QUERY_TYPE,
    "pQuery": Code.UNSUPPORTED_QUERY_TYPE,
}


class SruRequest:
    """Each property checks its own parameter, and raises Diagnostic."""

    def __init__(self, given: Mapping[str, str]) -> None:
        self._given = given = {name: value for name, value in given.items() if value}
        # SRU 2.0 has neither of these parameters, so one without the other comes from an older client.
        self._version = given.get("version", "1.2" if "operation" in given else "2.0")
        self.version = self._version if self._version in VERSIONS else "1.2" if self._version < "2" else "2.0"
        implied = "scan" if "scanClause" in given else "searchRetrieve" if "query" in given else "explain"
        self.operation = given.get("operation", implied)

    def check(self) -> None:
        if self._version != self.version:
            raise Diagnostic(Code.UNSUPPORTED_VERSION, VERSIONS[-1])
        if self.operation not in ("explain", "searchRetrieve"):
            raise Diagnostic(Code.UNSUPPORTED_OPERATION, self.operation)
        for name in self._given:
            if name in _REFUSED or not (name in _KNOWN or name.startswith("x-")):
                raise Diagnostic(_REFUSED.get(name, Code.UNSUPPORTED_PARAMETER), name)

    @property
    def query(self) -> str:
        if self._given.get("queryType", "cql") != "cql":
            raise Diagnostic(Code.UNSUPPORTED_QUERY_TYPE, self._given["queryType"])
        if "query" not in self._given:
            raise Diagnostic(Code.MANDATORY_PARAMETER_NOT_SUPPLIED, "query")
        return self._given["query"]

    @property
    def sort_keys(self) -> str:
        return self._given.get("sortKeys", "")

    @property
    def start(self) -> int:
        return self._number("startRecord", usual=1, least=1)

    @property
    def most(self) -> int:
        return min(self._number("maximumRecords", usual=USUAL_RECORDS, least=0), MOST_RECORDS)

    def _number(self, name: str, usual: int, least: int) -> int:
        text = self._given.get(name, str(usual)).strip()
        if not (text.isdecimal() and len(text) < 19 and int(text) >= least):
            raise Diagnostic(Code.UNSUPPORTED_PARAMETER_VALUE, name)
        return int(text)

    @property
    def schema(self) -> RecordSchema:
        asked = self._given.get("recordSchema", "marcxml")
        for name, schema in SCHEMAS.items():
            if asked.lower() in map(str.lower, (name, schema.identifier, *schema.aliases)):
                return schema
        raise Diagnostic(Code.UNKNOWN_SCHEMA_FOR_RETRIEVAL, asked)

    @property
    def escaping(self) -> str:
        """SRU 2.0 renamed this parameter and gave the old name another meaning, which changes nothing here."""
        packing = self._given.get("recordPacking", "xml")
        asked = self._given.get("recordXMLEscaping", "xml" if packing in ("packed", "unpacked") else packing)
        if asked not in ("xml", "string"):
            raise Diagnostic(Code.UNSUPPORTED_RECORD_PACKING, asked)
        return asked


def soap_parameters(body: bytes) -> dict[str, str] | None:
    """None if it is no SOAP request. YAZ, and so Koha, sends these unless told otherwise."""
    try:
        envelope = etree.fromstring(body, etree.XMLParser(resolve_entities=False))
    except etree.XMLSyntaxError:
        return None
    asked = envelope.find("{*}Body/*")
    if asked is None:
        return None
    given = {etree.QName(each).localname: each.text or "" for each in asked.iterfind("*")}
    return given | {"operation": etree.QName(asked).localname.removesuffix("Request")}
