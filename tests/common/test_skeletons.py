import pytest

from unioncat.common.folding import words
from unioncat.common.skeletons import consonants, outline, skeleton


@pytest.mark.parametrize(
    "spellings",
    [
        ("نجيب محفوظ", "Najīb Maḥfūẓ", "Naguib Mahfouz"),
        ("القرآن", "al-Qurʼān", "Koran"),
        ("جمال عبد الناصر", "جمال عبدالناصر", "Jamāl ʻAbd al-Nāṣir", "Gamal Abdel Nasser"),
        ("عبد الله", "عبدالله", "ʻAbd Allāh", "Abdullah"),
        ("مقدمة ابن خلدون", "Muqaddimat Ibn Khaldūn", "Mukaddima ibn Khaldoun"),
        ("الحياة بمصر ١٩٠٠", "al-Ḥayāh bi-Miṣr 1900"),
        ("رشيد", "Rashīd", "Rachid"),
    ],
)
def test_skeleton_is_alike_across_scripts(spellings):
    assert len({skeleton(spelling) for spelling in spellings}) == 1
    assert skeleton(spellings[0]) not in ("", skeleton("ديوان المتنبي"))


@pytest.mark.parametrize("text", ["كتاب الشفاء", "Kitāb al-shifāʼ"])
def test_the_four_grades(text):
    folded = " ".join(words(text))
    grades = consonants(folded), skeleton(text, fine=True), skeleton(text), outline(folded)
    assert grades == ("ktb shf", "ktb sf", "kb sf", "kbsf")


@pytest.mark.parametrize(("written", "romanised"), [("ڈاکٹر", "Ḍākṭar"), ("لڑکا", "laṛkā"), ("ڭناوة", "Gnāwah")])
def test_every_grade_knows_urdu_and_maghrebi_letters(written, romanised):
    for grade in (consonants, skeleton, outline):
        assert grade(*words(written)) == grade(*words(romanised))
