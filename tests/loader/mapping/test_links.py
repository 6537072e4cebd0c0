import pytest

from tests.marc_records import marc21, unimarc
from unioncat.loader.model.description import Heading, Link

LEE = Heading("Person", "Lee, Ann", "1950-")


@pytest.mark.parametrize(
    ("line", "link"),
    [
        (
            "776 08 $iOnline version:$aLee, Ann, 1950-$tTides.$z0306406152$w(OCoLC)0042$w(DLC)   85000002",
            Link("alternate", "Tides", LEE, ("isbn:9780306406157", "oclc:42", "lccn:85000002")),
        ),
        ("773 0_ $tOcean studies$gp. 3-9$wb12$w(Other)7", Link("partOf", "Ocean studies", None, ("local:lib:b12",))),
        ("780 00 $tEbb$x0317-8471", Link("successorOf", "Ebb", None, ("issn:0317-8471",))),
        ("830 _0 $aSea books.$pNorth ;$v3.", Link("inSeries", "Sea books. North")),
        ("490 1_ $aSea books ;$v3", Link("inSeries", "Sea books")),
        ("700 12 $aLee, Ann,$d1950-$tEbb.$lFrench.", Link("containsWork", "Ebb", LEE)),
        ("700 1_ $iMotion picture adaptation of (work):$aLee, Ann,$d1950-$tEbb.", Link("adaptationOf", "Ebb", LEE)),
        ("600 10 $aLee, Ann,$d1950-$tEbb$xCriticism.", Link("subject", "Ebb", LEE)),
        ("500 __ $aTranslation of: Marées / A. Lee.", Link("translationOf", "Marées")),
        ('246 1_ $iTyt. oryg.:$a"Ebb"', Link("translationOf", "Ebb")),
    ],
)
def test_marc21(line, link):
    assert marc21(line).links == (link,)


def test_an_ordinary_note_is_no_link():
    assert marc21("500 __ $aCover title: Ebb.").links == ()


def test_unimarc_standard_subfields_and_embedded_fields_agree():
    expected = (Link("translationOf", "Ebb", LEE, ("local:lib:b12",)),)
    assert unimarc("454 _1 $0b12$aLee, Ann (1950-....)$tEbb").links == expected
    assert unimarc("454 _1 $1001b12$12001 $aEbb$1700 1$aLee$bAnn$f1950-").links == expected


def test_a_uniform_title_names_the_work_and_not_the_translation():
    assert marc21("240 10 $aPoems.$kSelections.$lFrench.$f1999").uniform_titles == ("Poems. Selections",)
    assert unimarc("500 10 $aEbb$mfrançais").uniform_titles == ("Ebb",)


def test_several_unimarc_uniform_titles_are_a_collection():
    found = unimarc("500 10 $aEbb", "500 10 $aFlow")
    assert (found.uniform_titles, [link.title for link in found.links]) == ((), ["Ebb", "Flow"])


@pytest.mark.parametrize(
    ("written", "kind", "dates"),
    [
        ("United States. Congress. House. Committee on Science, Space, and Technology (2011- )", "CorporateBody", ""),
        ("United States. Congress. Senate. Committee on Indian Affairs (1993- ).", "CorporateBody", ""),
        ("Ruritania. Tide Office (1901-1950)", "CorporateBody", ""),
        ("Tide Office (1993- )", "CorporateBody", ""),
        ("Voltaire (1694-1778)", "Person", "1694-1778"),
        ("Goethe, gest. 1832", "Person", "gest. 1832"),
    ],
)
def test_years_in_a_linking_entry_do_not_make_a_body_a_person(written, kind, dates):
    (link,) = marc21(f"776 08 $a{written}$tEbb").links
    assert (link.creator.kind, link.creator.dates) == (kind, dates)
