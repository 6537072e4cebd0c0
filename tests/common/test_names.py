import pytest

from unioncat.common.names import Lifespan, family_name, gregorian_years, lifespan, split_dates


@pytest.mark.parametrize(
    ("written", "name", "dates"),
    [
        ("Goethe, gest. 1832", "Goethe", "gest. 1832"),
        ("Austen, Jane, 1775-1817.", "Austen, Jane", "1775-1817."),
        ("Austen, Jane 1775", "Austen, Jane", "1775"),
        ("austen, jane 1775-1817", "austen, jane", "1775-1817"),
        ("Jane Austen 1775–1817", "Jane Austen", "1775–1817"),
        ("Hugo, Victor (1802-1885)", "Hugo, Victor", "1802-1885"),
        ("Roy, Anne (19..-....)", "Roy, Anne", "19..-...."),
        ("Smith, D. 1900-1950", "Smith, D.", "1900-1950"),
        ("Smith, J. K., b. 1950", "Smith, J. K.", "b. 1950"),
        ("Jāḥiẓ, -868 or 869", "Jāḥiẓ", "-868 or 869"),
        ("Rāzī, active 9th century", "Rāzī", "active 9th century"),
        ("Rāzī, 865?-approximately 925", "Rāzī", "865?-approximately 925"),
        ("Ovid, 43 B.C.-17 A.D.", "Ovid", "43 B.C.-17 A.D."),
        ("الجاحظ، ت. ٢٥٥ هـ", "الجاحظ", "ت. ٢٥٥ هـ"),
        ("الرازي، اشتهر في القرن 9", "الرازي", "اشتهر في القرن 9"),
        ("鲁迅（1881-1936）", "鲁迅", "1881-1936"),
    ],
)
def test_a_name_is_parted_from_its_dates(written, name, dates):
    assert split_dates(written) == split_dates(written, drop_rest=True) == (name, dates)


@pytest.mark.parametrize("written", ["", "1775-1817", "Studio 2000", "50 Cent", "Louis 14", "Congress (1990 : Paris)"])
def test_other_numbers_stay_in_the_name(written):
    assert split_dates(written) == (written, "")


def test_what_follows_the_dates_is_dropped_only_on_request():
    written = "Austen, Jane, 1775-1817, author"
    assert split_dates(written) == (written, "")
    assert split_dates(written, drop_rest=True) == ("Austen, Jane", "1775-1817")


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        ("gest. 1832", Lifespan(died=1832)),
        ("1775-1817", Lifespan(1775, 1817)),
        ("fl. 1200", Lifespan(active=1200)),
        ("ت. 255 هـ", Lifespan(died=869, rough=True)),
        ("19..-....", None),
    ],
)
def test_lifespan(dates, expected):
    assert lifespan(dates) == expected


@pytest.mark.parametrize(
    ("name", "dates", "family", "years"),
    [
        ("Austen, J. (Jane)", "1775-1817", "Austen", (1775, 1817)),
        ("Aristotle", "384-322 B.C.", "", (-384, -322)),
        ("Ovid", "43 B.C.-17 A.D.", "", (-43, 17)),
        ("Rāzī, Muḥammad", "active 1261", "Rāzī", (None, None)),
        ("الجاحظ، عمرو", "ت. 255", "الجاحظ", (None, None)),
        ("الجاحظ", "ت. 868 م", "", (None, 868)),
    ],
)
def test_a_family_name_and_the_years_of_a_life(name, dates, family, years):
    assert (family_name(name), gregorian_years(name, dates)) == (family, years)
