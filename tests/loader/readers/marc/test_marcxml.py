import re
from html import escape
from xml.etree.ElementTree import fromstring

import pytest

from tests.loader.readers.marc.samples import BOOKS, book, in_syntax, outcome
from unioncat.loader.model.source import UnreadableFile, Withdrawal
from unioncat.loader.writers.marc.syntaxes import marcxml_element

XMLNS = ' xmlns="http://www.loc.gov/MARC21/slim"'
CLEAN = in_syntax("marcxml").decode()
BARE = CLEAN.replace(XMLNS, "")
PREFIXED = re.sub(r"<(/?)(?=[a-z])", r"<\1m:", BARE)
RECORD = marcxml_element(BOOKS[0]).decode()
DC = "<o:dc><dc:title>Emma & co</dc:title></o:dc>"


def oai(body):
    spaces = 'xmlns="http://www.openarchives.org/OAI/2.0/" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:o="urn:o"'
    return f"<OAI-PMH {spaces}>{body}</OAI-PMH>".encode()


def harvested(name, payload, status=""):
    metadata = f"<metadata>{payload}</metadata>" if payload else ""
    return f"<record><header{status}><identifier>{name}</identifier></header>{metadata}</record>"


def sru(*payloads):
    records = "".join(f"<z:record><z:recordData>{payload}</z:recordData></z:record>" for payload in payloads)
    root = "z:searchRetrieveResponse"
    return f'<{root} xmlns:z="urn:z"><z:records>{records}</z:records></{root}>'.encode()


@pytest.mark.parametrize(
    "text",
    [
        BARE,
        PREFIXED,
        PREFIXED.replace("<m:collection", '<m:collection xmlns:m="info:lc/xmlns/marcxchange-v2"'),
        re.sub(r"</?\w+|tag=|code=|ind\d=", lambda match: match[0].upper(), BARE),
        re.sub("</?collection>", "", BARE),
        BARE.replace("collection>", "export>").replace("record>", "notice>"),
        BARE.replace("<leader>", "<!-- </record> <record> --><leader>"),
        CLEAN.replace("UTF-8", "ISO-8859-1"),
    ],
    ids=["no namespace", "undeclared", "marcxchange", "capitals", "no root", "own names", "comment", "lying prolog"],
)
def test_spellings_of_marcxml(tmp_path, text):
    got = outcome(tmp_path, text.encode())
    assert (got.fields, got.faults) == ([record.fields for record in BOOKS], [])


def test_a_declared_encoding_is_used(tmp_path):
    text = '<?xml version="1.0" encoding="ISO-8859-2"?>' + marcxml_element(book("1", "Łódź")).decode()
    assert outcome(tmp_path, text.encode("iso8859-2")).titles == ["Łódź"]


@pytest.mark.parametrize(
    ("raw", "title"),
    [
        ("a\x0bb", "a b"),
        ("a&#x1F;b", "a b"),
        ("R & D < 5", "R & D < 5"),
        ("caf&eacute;", "café"),
        ("<i>a</i> b", "a b"),
    ],
)
def test_ill_formed_text_is_mended(tmp_path, raw, title):
    assert outcome(tmp_path, CLEAN.replace("Plain \\ title", raw).encode()).titles[2] == title


@pytest.mark.parametrize(("old", "new"), [("</subfield>", ""), ("</record>", ""), ("<record>", ""), ('"245"', '"245')])
def test_a_bad_record_costs_only_itself(tmp_path, old, new):
    first, second, third = (marcxml_element(record).decode().replace(XMLNS, "") for record in BOOKS)
    got = outcome(tmp_path, f"<collection>{first}{second.replace(old, new, 1)}{third}</collection>".encode())
    assert (got.ids, got.lost_ids) == (["b1", "b3"], ["b2"])
    assert not any(fault.cut_short for fault in got.faults)


def test_oai_pmh(tmp_path):
    records = [
        harvested("oai:x:1", RECORD),
        harvested("oai:x:2", RECORD, ' status="deleted"'),
        harvested("oai:x:3", DC).replace("</record>", f"<about>{DC}</about></record>"),
        harvested("oai:x:4", "<ead><archdesc/></ead>"),
        harvested("oai:x:5", ""),
    ]
    got = outcome(tmp_path, oai(f"<ListRecords>{''.join(records)}</ListRecords>"))
    assert [(p.syntax, p.envelope_id) for p in got.raw_records] == [("marcxml", "oai:x:1"), ("dc", "oai:x:3")]
    assert [event.envelope_id for event in got.events if isinstance(event, Withdrawal)] == ["oai:x:2"]
    assert fromstring(got.raw_records[1].data).findtext("{http://purl.org/dc/elements/1.1/}title") == "Emma & co"
    assert got.lost_ids == ["oai:x:4", "oai:x:5"]
    assert "<ead>" in got.faults[0].reason


def test_an_oai_pmh_error_is_no_empty_export(tmp_path):
    with pytest.raises(UnreadableFile, match="badResumptionToken: Expired"):
        outcome(tmp_path, oai('<error code="badResumptionToken">Expired</error>'))
    assert "noRecordsMatch" in outcome(tmp_path, oai('<error code="noRecordsMatch"/>')).notices[0]


def test_sru_packed_as_xml_or_as_a_string(tmp_path):
    got = outcome(tmp_path, sru(RECORD, escape(RECORD), f"<![CDATA[{RECORD}]]>"))
    assert got.fields == [BOOKS[0].fields] * 3


def test_marcxchange_that_says_intermarc_is_refused(tmp_path):
    got = outcome(tmp_path, sru(RECORD.replace("<record", '<record format="Intermarc"')))
    assert "INTERMARC" in str(got.refusals[0])


def test_entities_are_never_followed(tmp_path):
    (tmp_path / "private").write_text("secret")
    entities = f'<!ENTITY file SYSTEM "{(tmp_path / "private").as_uri()}"><!ENTITY a "aa"><!ENTITY b "&a;&a;">'
    text = f"<!DOCTYPE record [{entities}]>" + marcxml_element(book("1", "X")).decode().replace(">X<", ">&file;&b;<")
    got = outcome(tmp_path, text.encode())
    assert got.titles == ["&file;&b;"]
    assert "never expanded" in got.warnings


def test_nesting_has_a_limit(tmp_path):
    with pytest.raises(UnreadableFile, match="nested over 100"):
        outcome(tmp_path, b"<a>" * 5000)
