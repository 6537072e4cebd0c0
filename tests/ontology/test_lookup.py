import pytest

from unioncat.ontology import carriers, crosswalk
from unioncat.ontology.namespaces import PREFIXES, UC
from unioncat.ontology.vocabulary import load

ONTOLOGY = load()


@pytest.mark.parametrize(
    ("target", "forms"),
    [
        ("publisherName", "260$b|260 $b|260b|260 B|260 ‡b|260_b|264 _1 $b|٢٦٠b|MARC21:260$b|MARC 21 260 $b|210$c"),
        (
            "publisherName",
            "unimarc:210c|UNIMARC 210 $c| PUBLISHER: |Publisher(s)|النّاشر|ناشر|dc.publisher|DC:Publisher",
        ),
        ("publisherName", f"{UC}publisherName|<{UC}publisherName>|Publisher (260$b)|الناشر / Publisher|rdam:P30176"),
        ("title", "245|245 10 $a|24510a|Title_of_Manifestation|title of manifestation|\ufeffTitle|عنوان|bf:mainTitle"),
        ("isbn", "020$a|20$a|20|010$a|ISBN-13|isbn13|ردمك"),
        ("edition", "الإصدار|الاصدار|الطبعه"),
        ("mainCreatorName", "Author|Author(s)|dc:creator|creator|schema:author|المولف|700$a|100$a"),
        ("localId", "001|Record ID|id|Control number|رقم التسجيلة"),
        ("callNumber", "Call number|Call No.|shelfmark|رقم الاستدعاء|852$h|995$k"),
        ("language", "Language|اللغة|dc:language|041$a|101$a|bibtex:language"),
        ("year", "Year|سنة النشر"),
        ("note", "Notes|ملاحظات|dc:description"),
        ("seriesTitle", "Series|490$a|225$a"),
        ("issn", "ISSN|022$a|011$a"),
        ("translator", "Translator|المترجم|bibtex:translator"),
        ("publisherName", "bibtex:school"),
    ],
)
def test_as_people_type_it(target, forms):
    assert {form: getattr(ONTOLOGY.lookup(form), "target", None) for form in forms.split("|")} == dict.fromkeys(
        forms.split("|"), target
    )


@pytest.mark.parametrize(
    "typed", ["", " ", "$", "Price", "Donor", "999$z", "2020", "245$a$b", "marc21:210c", "uc:Work", "Title (260$b)"]
)
def test_what_names_no_property(typed):
    assert ONTOLOGY.lookup(typed) is None


@pytest.mark.parametrize(
    ("tag", "bare", "marc21", "unimarc"),
    [
        ("700$a", "mainCreatorName", "addedCreatorName", "mainCreatorName"),
        ("300$a", "extent", "extent", "note"),
        ("100$a", "mainCreatorName", "mainCreatorName", ""),
        ("210$a", "publicationPlace", "", "publicationPlace"),
        ("010$a", "isbn", "lccn", "isbn"),
        ("020$a", "isbn", "isbn", PREFIXES["unimarc"] + "020a"),
    ],
)
def test_a_tag_with_two_meanings(tag, bare, marc21, unimarc):
    assert (ONTOLOGY.lookup(tag).target, ONTOLOGY.lookup(tag).ambiguous) == (bare, True)
    for flavour, target in (("marc21", marc21), ("unimarc", unimarc)):
        assert ONTOLOGY.lookup(tag, flavour).target == target
        settled = ONTOLOGY.lookup(f"{flavour}:{tag}")
        assert (settled.target, settled.vocabulary, settled.ambiguous) == (target, flavour, False)


@pytest.mark.parametrize("tag", ["245$a", "200$a", "856$u", "001"])
def test_a_tag_with_one_meaning(tag):
    assert not ONTOLOGY.lookup(tag).ambiguous


def test_a_broad_term_searches_all_below_it():
    assert set(ONTOLOGY.lookup("Subject").fields) == {"subjectHeading", "geographicSubject", "nameSubject", "keyword"}


def test_answers_are_spelled_in_the_vocabulary_that_was_asked_in():
    asked = ["210$c", "260b", "الناشر", "publisher", "dc:publisher", "bibtex:publisher"]
    spelled = [ONTOLOGY.spelling("title", ONTOLOGY.lookup(each).vocabulary) for each in asked]
    assert spelled == ["200$a", "245$a", "العنوان", "Title", "dc:title", "bibtex:title"]
    assert ONTOLOGY.spelling("edition", "dc") is None


@pytest.mark.parametrize("vocabulary", ["en", "ar", "marc21", "unimarc"])
def test_a_header_that_we_write_is_read_back(vocabulary):
    hierarchy = ONTOLOGY.hierarchy
    rows = [row for row in crosswalk.rows(ONTOLOGY) if row.group != "Class"]
    stored = [row.name for row in rows if not hierarchy.objects(row.iri, UC + "loadsAs")]
    headers = {name: header for name in stored if (header := ONTOLOGY.spelling(name, vocabulary))}
    assert len(headers) > 55
    assert {name: ONTOLOGY.lookup(header, vocabulary).target for name, header in headers.items()} == {
        name: name for name in headers
    }


def test_no_typed_form_is_claimed_by_two_properties():
    for term, texts in ONTOLOGY.hierarchy.texts[UC + "typedAs"].items():
        for text in texts if ONTOLOGY.lookup(term) else ():
            assert ONTOLOGY.lookup(text.value).target == ONTOLOGY.lookup(term).target, text
    for term in ONTOLOGY.terms_in("ar"):
        if reading := ONTOLOGY.lookup(term):
            assert ONTOLOGY.lookup(term.removeprefix(PREFIXES["ar"])).target == reading.target, term


def test_every_aligned_property_has_somewhere_to_load():
    for prefix in ("ar", "dc", "dcterms", "bibtex"):
        readings = filter(None, map(ONTOLOGY.lookup, ONTOLOGY.terms_in(prefix)))
        assert [reading.term for reading in readings if not reading.target] == []


def test_marc_fields_give_the_usual_tag_first():
    publisher = [(tag, code) for tag, code, name in ONTOLOGY.marc_fields("unimarc") if name == "publisherName"]
    assert publisher == [("210", "c"), ("214", "c")]


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("sd", "audio disc|Audio Disk|قرص سمعي|اسطوانة سمعية|أسطوانة سمعية"),
        ("ss", "audio cassette|audiocassette|شريط كاسيت صوتي"),
        ("cd", "computer disc|قرص حاسوب"),
        ("cr", "online resource.|المصدر على الإنترنت"),
        ("vf", "videocassette|شريط فيديو"),
    ],
)
def test_carriers(code, names):
    assert {carriers.by_term(name) for name in names.split("|")} == {carriers.by_code(code)} != {None}


def test_each_carrier_has_names_of_its_own():
    assert len(carriers.carriers()) > 50
    for carrier in carriers.carriers():
        assert carriers.by_term(carrier.term) == carriers.by_term(carrier.arabic) == carrier
    assert carriers.by_code("xx") is carriers.by_term("clay tablet") is None
