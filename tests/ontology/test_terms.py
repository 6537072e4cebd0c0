"""The terms that must be interchangeable, and those that must not."""

from itertools import combinations

import pytest

from unioncat.ontology.namespaces import PREFIXES, RDFS, SKOS, UC
from unioncat.ontology.vocabulary import load

ONTOLOGY = load()

# Our name; then terms equivalent to it; then terms broader than it; then its English as typed.
ROWS = [
    ("title", "marc21:245a unimarc:200a ar:العنوان bibtex:title uc:Title_of_Manifestation", "dc:title", "Title"),
    ("statementOfResponsibility", "marc21:245c unimarc:200f ar:بيانات_المسؤولية", "", "Statement of responsibility"),
    ("edition", "marc21:250a unimarc:205a ar:الطبعة ar:الإصدار bibtex:edition", "", "Edition;Issue designation"),
    (
        "publicationPlace",
        "marc21:260a marc21:264a unimarc:210a unimarc:214a ar:مكان_النشر bibtex:address",
        "ar:مكان_التوزيع",
        "Place of publication;Place of publication/distribution",
    ),
    (
        "publisherName",
        "marc21:260b marc21:264b unimarc:210c unimarc:214c ar:الناشر bibtex:publisher",
        "ar:الموزع dc:publisher",
        "Publisher;Publisher name;Publisher/distributor",
    ),
    (
        "publicationDate",
        "marc21:260c marc21:264c unimarc:210d unimarc:214d ar:تاريخ_النشر bibtex:year",
        "ar:تاريخ_التوزيع dc:date dcterms:issued",
        "Date of publication;Date of publication/distribution",
    ),
    ("extent", "marc21:300a unimarc:215a ar:امتداد_الوعاء", "dcterms:extent", "Extent;Extent of the carrier"),
    ("dimensions", "marc21:300c unimarc:215d ar:أبعاد_الوعاء", "", "Dimensions of the carrier"),
    ("isbn", "marc21:020a unimarc:010a ar:ردمك ar:الرقم_الدولي_المعياري_للكتاب bibtex:isbn", "dc:identifier", "ISBN"),
    (
        "carrierType",
        "marc21:338a ar:نوع_الناقل ar:نوع_الحامل ar:شكل_الوعاء",
        "",
        "Carrier type term;Form of the carrier",
    ),
    ("carrierTypeCode", "marc21:338b unimarc:183a ar:رمز_نوع_الناقل", "", "Carrier type code"),
    (
        "mainCreatorName",
        "marc21:100a unimarc:700a ar:المؤلف_الرئيسي",
        "ar:المؤلف ar:اسم_الشخص dc:creator bibtex:author uc:creatorName",
        "Main author;Author;Name of person",
    ),
    ("mainCreatorDates", "marc21:100d unimarc:700f ar:التواريخ", "", "Dates of person"),
    ("subjectHeading", "marc21:650a unimarc:606a", "ar:الموضوع dc:subject bibtex:keywords", "Topical subject;Subject"),
]


def iri(name):
    prefix, _, local = name.partition(":")
    return PREFIXES[prefix] + local


@pytest.mark.parametrize(("name", "same", "broader", "typed"), ROWS, ids=[row[0] for row in ROWS])
def test_row(name, same, broader, typed):
    for term in same.split():
        assert iri(term) in ONTOLOGY.equivalents(UC + name)
        assert ONTOLOGY.lookup(term).fields == (name,)
    for term in broader.split():
        assert UC + name in ONTOLOGY.narrower(iri(term))
        assert iri(term) not in ONTOLOGY.narrower(UC + name)
        assert name in ONTOLOGY.lookup(term).fields
    arabic = [term[3:].replace("_", " ") for term in f"{same} {broader}".split() if term.startswith("ar:")]
    for form in (*typed.split(";"), *arabic):
        assert ONTOLOGY.lookup(form).target == name


def test_no_two_rows_fall_into_one_set():
    for first, second in combinations((ONTOLOGY.narrower(UC + row[0]) for row in ROWS), 2):
        assert not first & second


def own_terms():
    return [term for term in ONTOLOGY.hierarchy.terms if ONTOLOGY.hierarchy.in_model(term)]


def test_no_two_terms_of_the_model_are_equivalent():
    own = set(own_terms())
    assert len(own) > 150
    for term in own:
        assert ONTOLOGY.equivalents(term) & own == {term}


def test_an_identifier_may_be_an_isbn_but_an_isbn_is_never_a_url():
    assert {UC + "isbn", UC + "url"} <= ONTOLOGY.narrower(iri("dc:identifier"))
    assert UC + "url" not in ONTOLOGY.narrower(iri("marc21:020a"))


def test_264b_is_the_publisher_and_not_the_distributor():
    assert UC + "distributorName" not in ONTOLOGY.narrower(iri("marc21:264b"))
    assert UC + "distributorName" in ONTOLOGY.narrower(iri("ar:الموزع"))


@pytest.mark.parametrize("typed", ["مصدر التزويد", "إثبات الإتاحة"])
def test_the_thesis_names_for_isbn_are_accepted_but_not_declared(typed):
    assert ONTOLOGY.lookup(typed).target == "isbn"
    assert not ONTOLOGY.knows(iri("ar:" + typed.replace(" ", "_")))


@pytest.mark.parametrize(
    ("name", "arabic"),
    [
        ("Work", "العمل"),
        ("Expression", "التعبير"),
        ("Manifestation", "المظهر_المادي المظهر"),
        ("Item", "المفردة"),
        ("Person", "الشخص الفرد"),
        ("CorporateBody", "الهيئة الجهة_المسؤولة"),
    ],
)
def test_classes_in_arabic(name, arabic):
    assert {iri("ar:" + each) for each in arabic.split()} <= ONTOLOGY.equivalents(UC + name)


def test_kinds_and_roles():
    def under(upper, names):
        return {UC + name for name in names.split()} <= ONTOLOGY.narrower(UC + upper)

    assert under("Creator", "Person CorporateBody")
    assert under("creator", "author compiler") and under("contributor", "editor translator")
    assert under("Manifestation", "Book Serial Map Microform SoundRecording VideoRecording TactileMaterial")
    assert under("ElectronicResource", "ChipCartridge MagneticDisk TapeCassette OnlineResource")
    assert not under("Work", "Serial") and not under("Work", "Score")


def test_every_term_has_a_label_and_a_definition_in_both_languages():
    for term in own_terms():
        for predicate in (RDFS + "label", SKOS + "definition"):
            assert ONTOLOGY.hierarchy.text(term, predicate, "en").isascii(), term
            assert ONTOLOGY.hierarchy.text(term, predicate, "en"), term
            assert any("ا" <= letter <= "ي" for letter in ONTOLOGY.hierarchy.text(term, predicate, "ar")), term


def test_every_uc_term_that_a_file_mentions_is_defined():
    hierarchy = ONTOLOGY.hierarchy
    mentioned = {node.value for triple in ONTOLOGY.triples for node in triple if node.value.startswith(UC)}
    loose = [term for term in mentioned if not hierarchy.own(term) and "#carrier_" not in term]
    assert loose == []


def test_labels_fall_back_to_an_equivalent_and_to_english():
    assert ONTOLOGY.label(iri("marc21:260b"), "ar") == "الناشر"
    assert ONTOLOGY.label(UC + "publisherName", "de") == "Publisher"
    assert ONTOLOGY.label(iri("dc:title"), "en") == "title"


@pytest.mark.parametrize(
    ("asked", "meant"),
    [
        ("uc:titel", "uc:title"),
        ("uc:manifestation", "uc:Manifestation"),
        ("uc:Call_number", "uc:callNumber"),
        ("marc21:210c", "unimarc:210c"),
        ("marc21:20a", "marc21:020a"),
        ("ar:الاصدار", "ar:الإصدار"),
    ],
)
def test_suggestions(asked, meant):
    assert not ONTOLOGY.knows(iri(asked))
    assert ONTOLOGY.suggest(iri(asked))[0] == iri(meant)


def test_nothing_is_suggested_for_a_stranger():
    assert ONTOLOGY.suggest(UC + "zzzzqq") == ONTOLOGY.suggest("http://example.org/title") == []


def test_a_term_that_can_find_nothing_has_one_to_ask_for_in_its_place():
    unfed = {"frbrer:P2009": "creator", "bf:mainTitle": "title", "lrmer:E7": "Person", "bibtex:school": "publisherName"}
    for asked, ours in unfed.items():
        assert ONTOLOGY.in_place_of(iri(asked)) == UC + ours
    for asked in ("marc21:245a", "marc21:041a", "dc:creator", "bf:hasInstance", "skos:broader", "uc:titel"):
        assert ONTOLOGY.in_place_of(iri(asked)) is None
