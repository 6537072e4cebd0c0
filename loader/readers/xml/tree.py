"""One XML record as a tree. No entity is expanded and nothing is fetched."""

from lxml import etree

from unioncat.loader.model.source import RawRecord, UnreadableRecord


def tree(raw_record: RawRecord) -> etree._Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        return etree.fromstring(raw_record.data, parser)
    except etree.XMLSyntaxError as error:
        raise UnreadableRecord(f"the XML is not well formed: {error}", raw_record.envelope_id or None) from error


def local_name(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[2].lower()


def text_of(element: etree._Element) -> str:
    return " ".join("".join(map(str, element.itertext())).split())
