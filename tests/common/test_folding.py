import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unioncat.common.folding import fold, words
from unioncat.common.scripts import script


@pytest.mark.parametrize(
    ("text", "folded"),
    [
        ("  Pride & Prejudice: a NOVEL. ", "pride prejudice a novel"),
        ("Les Misérables ; Œuvres, Straße, Łódź", "les miserables oeuvres strasse lodz"),
        ("L'homme d’État", "l homme d etat"),
        ("O'Brien's Qur'an, Qurʼān, Muʻjam", "obriens quran quran mujam"),
        ("أَحْمَـــد إبراهيم آمنة مصطفى", "احمد ابراهيم امنه مصطفي"),
        ("کتاب فارسی", "كتاب فارسي"),
        ("١٩٥٢ ۱۳۷۱", "1952 1371"),
        ("\u200fﻻ\u200e", "لا"),
        ("Ёлка, ΛΌΓΟΣ", "елка λογοσ"),
        ("紅樓夢, 红楼梦; 臺灣歷史 乾隆 乾", "红楼梦 红楼梦 台湾历史 干隆 干"),
        ("塩沢 歴 図, 鹽澤 歷 圖", "盐泽 历 图 盐泽 历 图"),
        ("한국 ガイド किताब", "한국 ガイド किताब"),
    ],
)
def test_fold(text, folded):
    assert fold(text) == fold(unicodedata.normalize("NFD", text)) == folded


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text(st.characters(max_codepoint=0x7FF)))
def test_folding_twice_changes_nothing(text):
    assert fold(fold(text)) == fold(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("al-", []),
        ("ال", []),
        ("al-Qāhirah", ["qahirah"]),
        ("ash-Shams", ["shams"]),
        ("al-ʻIlm wa-al-adab", ["ilm", "adab"]),
        ("العلم والأدب للأطفال", ["علم", "ادب", "اطفال"]),
        ("ألف الله", ["الف", "الله"]),
        ("Algebra also", ["algebra", "also"]),
    ],
)
def test_words_lose_the_article(text, expected):
    assert words(text) == expected


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("ʻUmar", "Latn"),
        ("\u200f[1] كتاب", "Arab"),
        ("«Война»", "Cyrl"),
        ("の本", "Hani"),
        ("١٩", "Latn"),
        ("", "Latn"),
    ],
)
def test_script(text, code):
    assert script(text) == code
