"""Every descriptive subfield that is in 1% of the corpus's records can be asked for by its tag."""

import re
from collections import Counter

import pytest

from tests.catalogues import book
from tests.marc_records import marc21, unimarc
from unioncat.loader import mapping, readers
from unioncat.loader.mapping.coded import RDA_CODES
from unioncat.loader.model.source import RawRecord, ReadOptions, UnreadableRecord
from unioncat.ontology.namespaces import PREFIXES
from unioncat.ontology.vocabulary import load
from unioncat.queries.rewriter import Rewriter

FOLDERS = ("marc21", "arabic", "unimarc")
# Local fields; data about the record; control subfields, which hold links, sources and other records' numbers.
# MARC 21 has no 035 $b.
NOT_DESCRIPTIVE = {
    "marc21": r"(9..|[0-35-8]9.|.[0-9]9|[A-Z]..|880|040|042|066).|035b|7[6-8].w|(?!8563|[17]..4)...\d",
    # 050, 260, 681, 770 and 805 are no fields of UNIMARC, but of the national formats that a few records are in.
    "unimarc": r"(9..|.9.|..9|100|80.|050|260|681|770).|(?!7[01].4)...\d|7..o",
}


def common_subfields(corpus):
    rules, records, counts = mapping.LibraryRules.load("", None), Counter(), Counter()
    for event in readers.read([corpus / folder for folder in FOLDERS], ReadOptions()):
        try:
            source = mapping.public(readers.parse(event), rules) if isinstance(event, RawRecord) else None
        except UnreadableRecord:
            continue
        if source and source.kind == "bibliographic":
            record = source.content
            records[record.flavour] += 1
            counts.update(
                {(record.flavour, field.tag + code) for field in record.fields for code, _ in field.subfields}
            )
    assert records["marc21"] > 20_000 and records["unimarc"] > 600
    return [key for key, count in counts.items() if count >= records[key[0]] / 100]


def test_every_common_descriptive_subfield_is_answered(corpus):
    wanted = [key for key in common_subfields(corpus) if not re.fullmatch(NOT_DESCRIPTIVE[key[0]], key[1])]
    counted = Counter(flavour for flavour, _ in wanted)
    assert counted["marc21"] > 100 and counted["unimarc"] > 150
    views = Rewriter(load(), lambda _: True)
    terms = [PREFIXES[flavour] + name for flavour, name in wanted]
    assert [term for term in terms if not load().is_fed(term) and not views.defines(term)] == []


def test_the_code_of_every_content_and_media_type_is_answered(shelf):
    tags = {"contentType": "336", "mediaType": "337"}
    shelf.load("a", book("1", "Tides", *(f"{tags[name]} __$b{code}" for (name, _), code in RDA_CODES.items())))
    for name, term in (("contentType", "marc21:336b"), ("mediaType", "unimarc:182c")):
        found = shelf.run("query", f"SELECT ?code {{ ?m {term} ?code }}", "--format", "csv").stdout.split()[1:]
        assert sorted(found) == sorted(code for (kind, _), code in RDA_CODES.items() if kind == name)


@pytest.mark.parametrize(
    ("describe", "field", "term", "values"),
    [
        (marc21, "650 _0$aTides$zEgypt$zCairo$vMaps.", "marc21:650z", ["Egypt", "Cairo"]),
        (unimarc, "606 __$aMarées$yÉgypte$z20e siècle", "marc21:650z", ["Égypte"]),
        (marc21, "700 1_$aLake, Ann,$q(Ann Mary),$d1950-$eeditor.", "marc21:700d", ["1950-"]),
        (marc21, "700 1_$aLake, Ann,$q(Ann Mary),$d1950-$eeditor.", "marc21:700e", ["editor"]),
        (unimarc, "702 _1$aLac$bAnne$f1950-....", "marc21:700d", ["1950-"]),
        (marc21, "035 __$a(OCoLC)123", "marc21:035a", ["(OCoLC)123"]),
        (marc21, "504 __$aIncludes index.", "marc21:504a", ["Includes index."]),
        (marc21, "830 _0$aShore books ;$v12.", "marc21:830a", ["Shore books"]),
    ],
)
def test_a_subfield_is_stored_alone_and_clean(describe, field, term, values):
    assert describe(field).declared[PREFIXES["marc21"] + term.partition(":")[2]] == values


def test_a_dropped_subfield_is_not_stored(shelf):
    shelf.folder.libraries.mkdir(parents=True)
    (shelf.folder.libraries / "a.rules").write_text("drop 035\nignore 588\n")
    shelf.load("a", book("1", "Tides", "035 __$a(X)secret", "588 __$asecret", "504 __$aIndex."))
    assert not any("secret" in triple for triple in shelf.triples())
    assert shelf.select("SELECT ?note { ?m marc21:504a ?note }") == ["Index."]


@pytest.mark.parametrize(
    ("fields", "name", "values"),
    [
        (["034 1_$b24000$dW0723000$eW0722230$fN0440000$gN0435230"], "scale", ["1:24000"]),
        (["034 1_$b24000", "255 __$aScale 1:24,000 ;$c(W 72°)."], "scale", ["Scale 1:24,000"]),
        (["034 1_$dW072$eW071$fN044$gN043", "255 __$c(W 72°)."], "coordinates", ["W072 W071 N044 N043"]),
        (["007 tb"], "fontSize", ["large print"]),
        (["007 vd cvaizu"], "encodingFormat", None),
        (["086 0_$aY 4.2:S$zY 4.1"], "documentNumber", ["Y 4.2:S"]),
    ],
)
def test_details_that_tell_editions_apart(fields, name, values):
    assert marc21(*fields).values.get(name) == values


def test_an_isbn_keeps_its_qualifier():
    found = marc21("020 __$a0306406152 (v. 1)", "020 __$a9781861972712$q(set)", "020 __$a9780141439518")
    assert found.isbn_qualifiers == (("9780306406157", "v. 1"), ("9781861972712", "set"))
