"""What tells apart maps, reports, scores, recordings, articles and volumes whose descriptions are otherwise one."""

import pytest

from tests.loader.matching.described import BOOK, ISBN, SOUND, outcome, record
from unioncat.loader.matching.manifestations.blocking import compare

REPORT = BOOK | {"author": None, "subjects": ["Tides"]}
MAP = REPORT | {"types": ("Map",), "extent": "1 map"}
SCORE = BOOK | {"types": ("Score",), "extent": "1 score"}
DISC = BOOK | {"types": SOUND, "extent": "1 audio disc", "dimensions": None}
FILM = BOOK | {"types": ("VideoRecording",), "extent": "1 videodisc"}
ARTICLE = {"title": BOOK["title"], "author": BOOK["author"], "year": 1987, "level": "a", "hostTitle": "Coastal review"}
CHINESE = BOOK | {"isbn": ISBN}
SHEET = "W0723000 W0722230 N0440000 N0435230"

# A publication, the element, the same value written two ways, and another publication's value.
CASES = [
    (REPORT, "documentNumber", "I 19.81:H 2/43071-A 1", "I19.81:H2/43071-A1", "I 19.81:H 2/43071-A 12"),
    (
        REPORT,
        "title",
        "State of the tides in Vermont",
        "The state of the tides in Vermont",
        "State of the tides in Guam",
    ),
    (
        REPORT,
        "title",
        "Tides and rivers of Orrow County",
        "Tides & rivers of Orrow county",
        "Tides and rivers of Corve County",
    ),
    (
        BOOK,
        "title",
        "A guide to the many rivers of Virginia",
        "Guide to the many rivers of Virginia",
        "A guide to the many rivers of West Virginia",
    ),
    (BOOK, "title", "Programming the tides in C++", "Programming the Tides in c++", "Programming the tides in C#"),
    (BOOK, "title", "Programming the tides in C", "Programming the Tides in C.", "Programming the tides in C++"),
    (BOOK, "extent", "245 p. (large print)", "245 pages (large type)", "245 p."),
    (CHINESE, "title", "盐泽灯塔史 上册", "鹽澤燈塔史(上)", "盐泽灯塔史 下册"),
    (CHINESE, "title", "盐泽灯塔史 第十二卷", "盐泽灯塔史 第12卷", "盐泽灯塔史 第二十卷"),
    (BOOK, "title", "北方海岸盐泽灯塔的历史", "北方海岸鹽澤燈塔的歷史", "北方河岸盐泽灯塔的历史研"),
    (MAP, "scale", "Scale 1:50,000", "Échelle 1:50 000", "Scale 1:250,000"),
    (MAP, "coordinates", SHEET, "(W 72°30ʹ--W 72°22ʹ30ʺ/N 44°00ʹ--N 43°52ʹ30ʺ)", "W0722230 W0721500 N0440000 N0435230"),
    (MAP, "variantTitle", "Ashwick quadrangle", "Ashwick quadrangle, Vessland", "Corve quadrangle"),
    (MAP, "variantTitle", "Pawlet quadrangle", "Pawlet Quadrangle.", "West Pawlet quadrangle"),
    (SCORE, "extent", "1 vocal score", "1 Klavierauszug", "1 Partitur"),
    (SCORE, "publisherNumber", "K.V. 10977", "Edition Kranich Nr. 10977 (Platte)", "K.V. 10978"),
    (DISC, "extent", "1 CD", "1 compact disc", "1 LP"),
    (DISC, "performerNote", "Read by Ivo Brack.", "Ivo Brack, narrator.", "Read by Ivo Sorrel."),
    (FILM, "note", "DVD; region 2.", "DVD.", "Blu-ray disc; made from the DVD."),
    (ARTICLE, "hostPart", "Vol. 12, no. 1 (1987), p. 5-9", "v. 12, issue 1, pp. 5-9", "Vol. 12, no. 2 (1987), p. 5-9"),
    (ARTICLE, "pages", "1001--1002", "1001-1002", "1005--1006"),
]


@pytest.mark.parametrize(("base", "element", "value", "same", "other"), CASES, ids=[f"{it[1]} {it[4]}" for it in CASES])
def test_it_tells_two_publications_apart_but_not_two_spellings(base, element, value, same, other):
    ours = record(base, **{element: value})
    assert outcome(ours, record(base, **{element: same})) == "match"
    theirs = record(base, **{element: other})
    assert outcome(ours, theirs) in ("different", "doubtful")
    assert compare(ours, theirs).contradiction


def test_a_library_that_numbers_two_documents_differently_has_two():
    def sheet(library, number):
        return record(MAP, library=library, oclcNumber="7", documentNumber=number)

    assert outcome(sheet("north", "I 19.81:A 1"), sheet("north", "I 19.81:A 2")) == "doubtful"
    assert outcome(sheet("north", "I 19.81:A 1"), sheet("south", "I 19.81:A 2")) == "match"


def test_volumes_with_the_isbn_of_their_set_stay_apart():
    def volume(isbn, qualifier):
        return record(isbn=[ISBN, isbn], isbn_qualifiers=((ISBN, "set"), (isbn, qualifier)))

    assert outcome(volume("9781861972712", "v. 1"), volume("9783161484100", "v. 2")) != "match"
    assert outcome(volume("9781861972712", "v. 1"), volume("9781861972712", "vol. 1 : pbk.")) == "match"
    one_isbn = (record(isbn=ISBN, isbn_qualifiers=((ISBN, f"v. {number}"),)) for number in "12")
    assert outcome(*one_isbn) != "match"


@pytest.mark.parametrize("extent", ["1 Taschenpartitur", "1 online resource (1 audio file)", "2 Stimmen"])
def test_a_count_of_pieces_is_no_count_of_pages(extent):
    assert record(extent=extent).pages == ()


@pytest.mark.parametrize(
    ("base", "element", "ours", "same", "other"),
    [
        (REPORT, "note", '"June 1987"--Cover.', "Jun. 1987.", '"September 1987."'),
        (REPORT, "note", "June 1987.", "May 1987 saw the highest tides.", "Issued May 1987."),
        (MAP, "note", '"Base 801623 (E00281) 1-87."', '"801623 1-87."', '"801712 (E00281) 6-87."'),
        (
            REPORT | {"extent": "45 p."},
            "subjects",
            ["Tides -- Maine", "Tides -- Rhode Island"],
            ["Tides -- United States"],
            ["Tides -- Oregon"],
        ),
    ],
)
def test_a_note_or_a_subject_tells_apart_a_bodys_publications_of_one_title(base, element, ours, same, other):
    first, second, third = (record(base, **{element: value}) for value in (ours, same, other))
    assert outcome(first, second) == "match"
    assert outcome(first, third) in ("doubtful", "different")
