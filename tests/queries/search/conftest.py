import pytest

from tests.catalogues import Shelf, authority, book, marc
from tests.three_libraries import HOSTILE, ISBN
from unioncat import Catalogue

ARABIC = "008 260101s1960    ua            000 0 ara d"


@pytest.fixture(scope="package")
def library(tmp_path_factory):
    shelf = Shelf(tmp_path_factory.mktemp("search"))
    tides = book("n1", "Tides", f"020 __$a{ISBN}", "650 _0$aTides$zScotland.", "852 __$bStacks$hGC301 .M3")
    shelf.load(
        "north",
        tides,
        book("n2", "Tides", "250 __$a2nd ed.", "650 _0$aTides.", year=2004),
        book("n3", "Spring tides of the far north", "856 40$uhttps://example.org/spring?a=1", author="Roux, Anne"),
        book("n4", "Salt and stone", "500 __$aWith a table of tides.", "500 __$aMaps.", "541 __$aSecretdonor"),
        book("n5", "Harbours", "650 _0$aEbb and flow.", "022 __$a0317-8471", "700 1_$aRoux, Anne,$etranslator."),
        book("n6", "L'été à Orléans", author="Twain, Mark,$d1835-1910"),
        book("n7", HOSTILE, author="Quill, Tom"),
        book("n8", "红楼梦", author="Shakespeare, William"),
        authority("a1", "100 1_$aTwain, Mark,$d1835-1910", "400 1_$aClemens, Samuel Langhorne"),
        authority("a2", "150 __$aTides", "450 __$aEbb and flow"),
    )
    shelf.load(
        "south",
        tides,
        marc("s2", ARABIC, "245 10$aتَارِيخ القاهرة", "260 __$bPrentice Hall,$c1960."),
        marc("s3", ARABIC, "100 1_$aAmīn, Aḥmad", "245 10$aTārīkh al-Qāhirah al-ḥadīthah", "260 __$bDār al-Nīl"),
        marc(
            "s4",
            ARABIC,
            "100 1_$6880-01$aMaḥfūẓ, Najīb",
            "245 10$6880-02$aBayna al-qaṣrayn",
            "880 1_$6100-01$aمحفوظ، نجيب",
            "880 10$6245-02$aبين القصرين",
        ),
    )
    return shelf


@pytest.fixture(scope="package")
def find(library):
    """Gives the hits in order, each as the first of its records' numbers."""
    rows = library.select("SELECT ?m (MIN(?id) AS ?n) { ?r uc:describes ?m; uc:localId ?id } GROUP BY ?m")
    numbers, catalogue = dict(rows), Catalogue(library.path)
    return lambda *asked, **how: [numbers[each["id"]] for each in catalogue.search(*asked, **how)["results"]]


@pytest.fixture
def shelf(tmp_path):
    """An empty catalogue, in place of the loaded one that the folder above shares."""
    return Shelf(tmp_path)
