"""The catalogue that the pages are tested on: plain books, markup in every field, and private matter."""

from tests.catalogues import Shelf, book, marc
from tests.three_libraries import ISBN

# It would close an attribute, a title, a script, a text area or a comment, and is an operator to search and templates.
# A browser decodes its entity, and a load, which wants the semicolon, does not.
MARKUP = "\"'></title></script></textarea>--><xss onload=go()>{{7*7}} &amp AND (NOT) *"
PUBLIC = "https://books.example.org/union"
PRIVATE = "Confidentia"


def _planted(local_id):
    def text(word):
        return f"{word} {MARKUP} {word}"

    return marc(
        local_id,
        "008 260101s1999    enk           000 0 eng d",
        "020 __$a9780141439518",
        f"100 1_$a{text('Quill')}",
        f"245 10$a{text('Inkwell')}$b{text('Subtitle')}$c{text('By')}",
        f"250 __$a{text('Edition')}",
        f"260 __$a{text('Place')}$b{text('Press')}$c1999",
        f"490 0_$a{text('Series')}",
        f"500 __$a{text('Note')}",
        f"650 _0$a{text('Topic')}",
        f"852 __$b{text('Room')}$h{text('Shelf')}$z{text('Remark')}$ujavascript:go()",
        "856 40$ujavascript:go()",
        "856 40$u JaVaScRiPt://example.org/%0Ago()",
        "856 40$udata:text/html,<xss>",
        "856 40$uhttps://example.org/inkwell?a=1&b='2'",
    )


def stocked(path):
    shelf = Shelf(path)
    for code, name in (("north", "North Library"), ("south", f"South {MARKUP}")):
        link = f"https://{code}.example.org/record/{{id}}"
        assert shelf.run("library", "add", code, "--name", name, "--record-link", link).exit_code == 0
    tides = (f"020 __$a{ISBN}", "650 _0$aTides$zScotland.")
    shelf.load(
        "north",
        book(
            "n1",
            "Tides of the north",
            *tides,
            f"541 __$a{PRIVATE} donor",
            f"583 __$a{PRIVATE} action",
            f"852 __$bStacks$hGC301 .M3$p{PRIVATE}1$x{PRIVATE} note",
            "856 42$3Contents$uhttps://example.org/contents",
            f"856 41$uhttps://example.org/tides$k{PRIVATE}2",
            f"880 __$6541-00$a{PRIVATE} متبرع",
            f"961 __$a{PRIVATE} borrower",
        ),
        book(
            "n2",
            "Tides of the north",
            "082 04$a551.46",
            "250 __$a2nd ed.",
            "650 _0$aMoon.",
            "700 1_$aVane, Ida,$eauthor.",
            year=2004,
        ),
        book("n3", f"{PRIVATE} suppressed", "942 __$n1"),
        book("n4", "Salt and stone", year=2004),
        _planted(f"n5{MARKUP}"),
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
        ),
        marc(
            "s3",
            "008 260101s1960    ua            000 0 ara d",
            "100 1_$6880-01$aBaḥrī, Salmá",
            "245 10$6880-02$aKitāb al-baḥr",
            "880 1_$6100-01$aبحري، سلمى",
            "880 10$6245-02$aكتاب البحر",
        ),
        book("s4", "Of salt", year=2003),
        _planted("s5"),
    )
    sheet = path / "east.csv"
    cell = MARKUP.replace('"', '""')
    sheet.write_text(f'ID,Title,URL,Given by\ne1,"Sheet {cell}",javascript:go(),{PRIVATE}\n', encoding="utf-8")
    assert shelf.run("load", "east", sheet).exit_code == 0
    assert shelf.run("review", "merge", "north:n4", "south:s4", "--note", PRIVATE).exit_code == 0
    return shelf
