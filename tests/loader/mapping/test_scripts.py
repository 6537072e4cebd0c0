import pytest

from tests.marc_records import marc21, unimarc

NAME = "حسين، طه"


@pytest.mark.parametrize(
    "linkage", ["$6100-01/(3/r", "$6\u200f100-01/r", "$6 100 - 1", "$6100-00", "$6100-07", "$6880-01", ""]
)
def test_an_880_finds_its_heading_whatever_its_6(linkage):
    found = marc21("100 1_ $6880-01$aḤusayn, Ṭāhā.", f"880 1_ {linkage}$a{NAME}.")
    assert [(c.heading.name, c.heading.other_scripts) for c in found.credits] == [("Ḥusayn, Ṭāhā", (NAME,))]
    assert found.values["mainCreatorName"] == ["Ḥusayn, Ṭāhā", NAME]


def test_other_scripts_come_last_and_follow_their_fields_indicators():
    found = marc21("880 __ $6264-02$bدار", "880 00 $6245-01$aالأيام", "245 00 $6880-01$aAyyām", "264 _2 $6880-02$bDār")
    assert found.values == {"title": ["Ayyām", "الأيام"], "distributorName": ["Dār", "دار"]}


def test_an_unlinked_880_is_a_field_of_its_own():
    assert [subject.name for subject in marc21("880 _4 $6650-00$aالمد والجزر").subjects] == ["المد والجزر"]


def test_a_main_entry_repeated_in_another_script_is_one_person():
    (credit,) = marc21("100 1_ $aḤusayn, Ṭāhā", f"100 1_ $a{NAME}").credits
    assert credit.heading.other_scripts == (NAME,)


def test_unimarc_parallel_fields():
    found = unimarc(
        *("200 1_ $6a01$7ba$aAyyām", "200 1_ $6a01$7fa$aالأيام", "210 __ $cDār", "210 __ $cدار"),
        *("700 _1 $6a02$7ba$aḤusayn$bṬāhā", "700 _1 $6a02$7fa$aحسين$bطه"),
    )
    assert found.values["title"] == ["Ayyām", "الأيام"]
    assert [credit.heading.other_scripts for credit in found.credits] == [("حسين, طه",), ("دار",)]
