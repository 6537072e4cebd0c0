"""Three small libraries with known overlaps, for the tests of queries and of the server."""

from tests.catalogues import Shelf, book, marc

ISBN = "9780306406157"
HOSTILE = '@SUM(A1) "quoted" <b>bold</i> } AND'  # a matching pair of tags would be taken out of a title
CROSS_PRODUCT = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"


def consortium(path):
    """Six manifestations of four works; north and south share one, and east shares none."""
    shelf = Shelf(path)
    tides = (f"020 __$a{ISBN}", "650 _0$aTides$zScotland.")
    shelf.load(
        "north",
        book("n1", "Tides of the north", *tides, "852 __$bStacks$hGC301 .M3"),
        book("n2", "Tides of the north", "250 __$a2nd ed.", "650 _0$aTides.", year=2004),
        book("n3", "Salt and stone", year=2004),
    )
    shelf.load(
        "south",
        book("s1", "Tides of the north", *tides, "852 __$bAnnex$h551.46 MAR"),
        marc(
            "s2",
            "008 260101s1995    fr            000 0 fre d",
            "041 1_$afre$heng",
            "100 1_$aMarsh, Edith",
            "240 10$aTides of the north.$lFrench",
            "245 10$aMarées du nord",
            "260 __$aParis :$bLe Phare,$c1995.",
            "700 1_$aRoux, Anne,$etranslator.",
        ),
    )
    shelf.load(
        "east",
        marc("e1", "008 260101s1960    ua            000 0 ara d", "245 10$aكتاب البحر", "260 __$bدار النيل,$c1960."),
        book("e2", HOSTILE, author="Quill, Tom"),
    )
    return shelf
