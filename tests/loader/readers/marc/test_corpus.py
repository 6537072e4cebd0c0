"""The readers against real libraries' files, and against pymarc and yaz."""

import subprocess
import unicodedata

import pymarc
import pytest
from msgspec.structs import replace

from tests.loader.readers.marc.samples import Outcome, manifest, outcome
from unioncat.loader.mapping import LibraryRules, describe
from unioncat.loader.model.source import Fault, Notice, RawRecord, ReadOptions, UnreadableFile
from unioncat.loader.readers import parse, read

REFUSED = {
    "awkward/bnf-intermarc/bibliographiq_intermarc_iso5426.not": "INTERMARC",
    "awkward/bnf-intermarc/bibliographiq_intermarc_utf8.not": "INTERMARC",
}
SET_ASIDE = {
    "awkward/marc4j/008008027.mrc": "the file ends inside this record",
    "other/oai-sickle/ListRecords4.xml": "a deleted OAI-PMH header has no identifier",
    "unimarc/bnf/bnf_anywhere_all_peter.xml": "info:srw/diagnostic/1/130",
}
# Each has one entry that the manifest does not count: a broken tail, an SRU diagnostic, a deleted header.
ONE_MORE = {
    "awkward/marc4j/008008027.mrc",
    "unimarc/bnf/bnf_anywhere_all_peter.xml",
    "other/oai-marcxml-czech/ListRecordsKNAVALL.xml",
}
GPO, GPO_XML = "marc21/gpo/", "other/gpo-marcxml/"
# A field that the program which made the twin put into every record.
ADDED_TO_TWIN = {"unimarc/marcjs/bib-out.mij": "206"}
TWINS = [
    ("awkward/gpo-marc8/lclawlib_records_1672_marc8.mrc", GPO + "lclawlib_records_1672_utf8.mrc", []),
    ("awkward/gpo-marc8/nistir_marc8.mrc", GPO + "nistir_utf8.mrc", []),
    ("awkward/marc4j/brkrtest.mrc", "awkward/marc4j/brkrtest_UTF8.mrc", []),
    ("awkward/marc4j/brkrtest.mrk", "awkward/marc4j/brkrtest_UTF8.mrc", []),
    ("arabic/solrmarc/specTestRecs.mrc", "arabic/solrmarc/specTestRecs.xml", []),
    ("unimarc/marcjs/bib.xml", "unimarc/marcjs/bib.mrc", []),
    ("unimarc/marcjs/bib-out.mij", "unimarc/marcjs/bib.mrc", []),
    (
        GPO_XML + "LegalPub-Coll_Tangible_Resources_20231226.xml",
        GPO + "LegalPub-Coll_Tangible_Resources_20231226.mrc",
        [],
    ),
    (GPO_XML + "basic_coll_el_XML.xml", GPO + "basic_coll_el_utf8.mrc", []),
    # One title has a damaged escape sequence, which the maker of the XML turned into letters.
    (GPO_XML + "nbs_monograph.xml", GPO + "nbs_monograph_utf8.mrc", ["001076160"]),
]


def tally(*paths):
    """The number of entries in the files, with the reasons for those set aside. Every raw record must parse."""
    count, reasons = 0, []
    for event in read(paths, ReadOptions()):
        count += not isinstance(event, Notice)
        if isinstance(event, RawRecord):
            parse(event)
        elif isinstance(event, Fault):
            reasons.append(event.reason)
    return count, reasons


def test_every_file_of_records_is_accounted_for(corpus):
    rows = [row for row in manifest(corpus) if row["format"] not in ("bibtex", "rdf/xml", "tsv")]
    assert len(rows) > 300
    for row in rows:
        path = row["path"]
        if path in REFUSED:
            with pytest.raises(UnreadableFile, match=REFUSED[path]):
                Outcome(corpus / path)
            continue
        count, reasons = tally(corpus / path)
        assert count == int(row["records"]) + (path in ONE_MORE), path
        assert [SET_ASIDE.get(path, "?") in reason for reason in reasons] == [True] * (path in SET_ASIDE), path


def test_the_bibtex_files_are_accounted_for_together(corpus):
    rows = [row for row in manifest(corpus) if row["format"] == "bibtex"]
    assert tally(*(corpus / row["path"] for row in rows)) == (sum(int(row["records"]) for row in rows), [])


def test_the_frbr_graphs_are_read_too(corpus):
    """The manifest counts no records in these: they are the answers to a benchmark, in RDF."""
    for row in manifest(corpus):
        if row["format"] == "rdf/xml":
            assert tally(corpus / row["path"])[0], row["path"]


def test_a_table_that_is_no_catalogue_is_refused(corpus):
    with pytest.raises(UnreadableFile, match=r"arabic-pairs\.tsv"):
        Outcome(corpus / "gold/arabic-pairs.tsv")


def test_flavour_and_kind_agree_with_the_folders(corpus):
    for pattern, expected in [
        ("gold/bib-r/t42/*/*/*-marc21.xml", ("marc21", "bibliographic")),
        ("gold/bib-r/t42/*/*/*-unimarc.xml", ("unimarc", "bibliographic")),
        ("unimarc/koha-archires/*", ("unimarc", "bibliographic")),
        ("gold/unimarc-lrm/UMA*", ("unimarc", "authority")),
        ("gold/unimarc-lrm/UMH*", ("unimarc", "holdings")),
        ("authority/folio-lc/*", ("marc21", "authority")),
        ("authority/holdings/marc*", ("marc21", "holdings")),
    ]:
        assert {(r.content.flavour, r.kind) for r in Outcome(*corpus.glob(pattern)).records} == {expected}, pattern


def without(record, tag):
    fields = tuple(field for field in record.content.fields if field.tag != tag)
    return replace(record, content=replace(record.content, fields=fields))


@pytest.mark.parametrize(("twin", "original", "different"), TWINS, ids=[twin for twin, _, _ in TWINS])
def test_twins_give_the_same_descriptions(corpus, twin, original, different):
    rules = LibraryRules.load("gpo", None)
    twins = (without(record, ADDED_TO_TWIN.get(twin)) for record in Outcome(corpus / twin).records)
    pairs = zip(twins, Outcome(corpus / original).records, strict=True)
    assert [a.local_id for a, b in pairs if describe(a, rules) != describe(b, rules)] == different


@pytest.mark.parametrize(
    ("path", "encoding"),
    [
        ("awkward/gpo-marc8/lclawlib_records_1672_marc8.mrc", "marc8"),
        ("marc21/uva/uva_001_2000.mrc", "marc8"),
        ("marc21/evergreen/lul_fre_500.mrc", "marc8"),
        ("marc21/evergreen/hebrew.marc", "marc8"),
        ("arabic/solrmarc/specTestRecs.mrc", "marc8"),
        ("awkward/marc4j/brkrtest.mrc", "marc8"),
        ("unimarc/bnf/bibliographiq_unimarc_iso5426.not", "iso5426"),
        ("unimarc/rusmarc/TEST1.ISO", "windows-1251"),
    ],
)
def test_decoding_agrees_with_yaz(tmp_path, corpus, program, path, encoding):
    command = [program("yaz-marcdump"), "-f", encoding, "-t", "utf8", "-o", "marc", corpus / path]
    theirs = outcome(tmp_path, subprocess.run(command, capture_output=True, check=True).stdout)

    def texts(got):
        # Where a byte is undefined we mark the place, and yaz leaves it out.
        values = (text for fields in got.fields for f in fields for _, text in f.subfields)
        return [unicodedata.normalize("NFC", text).replace("\ufffd", "") for text in values]

    assert texts(Outcome(corpus / path)) == texts(theirs)


def test_sound_utf8_records_parse_as_in_pymarc(corpus):
    paths = [row["path"] for row in manifest(corpus) if (row["format"], row["encoding"]) == ("iso2709", "utf-8")]
    compared = 0
    for path in sorted(set(paths) - REFUSED.keys()):
        for raw_record in [event for event in read([corpus / path], ReadOptions()) if isinstance(event, RawRecord)][
            :300
        ]:
            ours = parse(raw_record)
            if ours.warnings or b"\x1b" in raw_record.data or b"#\x1f" in raw_record.data:
                continue
            theirs = pymarc.Record(raw_record.data, force_utf8=True).fields
            expected = [(f.tag, f.data or "", tuple(f.subfields)) for f in theirs if f.tag.isdigit()]
            assert [(f.tag, f.data, f.subfields) for f in ours.content.fields if f.tag.isdigit()] == expected, path
            compared += 1
    assert compared > 5000
