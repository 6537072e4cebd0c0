import pytest

from tests.loader.readers.marc.samples import outcome, titled
from unioncat.loader.model.source import UnreadableFile
from unioncat.loader.readers.encodings.text import decode_text

SENTENCES = {
    "cp1252": "Société générale : études sur l’économie française à Genève",
    "cp1256": "تاريخ الأدب العربي في العصر الحديث",
    "cp1251": "История русской литературы девятнадцатого века",
    "cp1250": "Dějiny české literatury a příběhy středověkých měst",
    "cp1253": "Ιστορία της νέας ελληνικής λογοτεχνίας",
    "cp1254": "Türk edebiyatı tarihi ve çağdaş yazarların görüşleri",
    "cp1255": "תולדות הספרות העברית החדשה בארץ ישראל",
    "gbk": "中国现代文学史研究，北京大学出版社",
    "cp949": "한국 현대 문학의 역사와 서울 대학교 출판부",
    "koi8-r": "История русской литературы девятнадцатого века",
}


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"Soci\xe2et\xe2e \xb1\xe2od\xe2z", "Société łódź"),
        (b"Nguy\xe3\xe4en, M\xe2exico, J\xe8org", "Nguyễn, México, Jörg"),
        (b"\xebt\xecsar\xa7", "t͡sarʹ"),
        (b"\x1b(3cJGH\x1b(B 1", "كتاب 1"),
        (b"\x1b(2qtx\x1b(B", "ספר"),
        (b"\x1b(NmIR\x1b(B", "Мир"),
        (b"\x1b)N\xed\xc9\xd2", "Мир"),
        (b'\x1b(Sn"rdrw\x1b(B', "λόγος"),
        (b"\x1b$1!04!BX\x1b(B.", "中文."),
        (b"H\x1bb2\x1bsO", "H₂O"),
        (b"1&#x2013;2 \xe2&#x03B1; caf\xe2e", "1–2 ά café"),
        (b"Bro\x1b(ken", "Broken"),
    ],
)
def test_marc8(tmp_path, data, text):
    got = outcome(tmp_path, titled(data, leader=b"nam a22"))
    assert (got.titles, got.raw_records[0].encoding) == ([text], "")


def test_an_escape_left_open_ends_with_its_subfield(tmp_path):
    assert outcome(tmp_path, titled(b"\x1b(NmIR\x1fbpeace")).fields[0][1].subfields == (("a", "Мир"), ("b", "peace"))


def test_one_file_may_mix_encodings(tmp_path):
    title = "Société générale à Genève"
    marc8, iso5426 = (
        b"Soci\xe2et\xe2e g\xe2en\xe2erale \xe1a Gen\xe1eve",
        b"Soci\xc2et\xc2e g\xc2en\xc2erale \xc1a Gen\xc1eve",
    )
    got = outcome(tmp_path, b"".join(map(titled, [title.encode(), marc8, iso5426, title.encode("cp1252")])))
    assert got.titles == [title] * 4


@pytest.mark.parametrize("encoding", SENTENCES)
def test_code_pages_are_told_from_the_text(tmp_path, encoding):
    text = SENTENCES[encoding]
    got = outcome(tmp_path, titled(text.encode(encoding)))
    assert got.titles == [text]
    assert "--encoding" in got.notices[0]
    assert decode_text(text.encode(encoding))[:2] == (text, encoding)


def test_a_record_too_short_to_tell_follows_its_file(tmp_path):
    titles = ["Я", "Да", SENTENCES["cp1251"]]
    assert outcome(tmp_path, b"".join(titled(title.encode("cp1251")) for title in titles)).titles == titles


def test_doubt_is_told_and_the_option_settles_it(tmp_path):
    data = titled("Čas".encode("cp1250"))
    assert "could be" in outcome(tmp_path, data).notices[0]
    got = outcome(tmp_path, data + titled("Čas".encode()), encoding="Windows-1250")
    assert (got.titles, got.notices) == (["Čas", "Čas"], [])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("日本の近代文学の歴史 東京 岩波書店 ソフトウェアの表現", "cp932"),
        ("臺灣現代文學史 聯經出版 許功蓋著 中國歷史研究", "cp950"),
        ("ประวัติศาสตร์ไทย สำนักพิมพ์มหาวิทยาลัย กรุงเทพ วรรณคดี", "cp874"),
        ("تاريخ الأدب العربي دار المعارف القاهرة محمد عبد الله", "cp720"),
    ],
)
def test_east_asian_thai_and_dos_arabic_code_pages_are_detected(text, encoding):
    assert decode_text(text.encode(encoding))[:2] == (text, encoding)


def test_iso_5428_greek_is_detected(tmp_path):
    title = bytes.fromhex("d8f220e1eea2e1f8ec20f8eaf720eba2e1eee1f6f6e1f720ede1ec20f220faa2e1f5f2f7")
    assert outcome(tmp_path, titled(title)).titles == ["Το αλάτι της θάλασσας και ο φάρος"]


def test_an_encoding_that_is_not_guessed_is_not_misread_in_silence():
    text, encoding = "日本の近代文学の歴史 東京 岩波書店", "euc_jp"
    assert "--encoding" in decode_text(text.encode(encoding))[2]
    assert decode_text(text.encode(encoding), encoding)[::2] == (text, None)


@pytest.mark.parametrize("name", ["klingon", "base64", "rot13", "unicode_escape", "idna"])
def test_an_unknown_encoding_is_refused(tmp_path, name):
    with pytest.raises(UnreadableFile, match="not an encoding"):
        outcome(tmp_path, titled(b"x"), encoding=name)


@pytest.mark.parametrize("title", ["Société", "تاريخ", "История", "l’été", "Łódź"])
def test_utf8_encoded_twice_is_put_back(tmp_path, title):
    got = outcome(tmp_path, titled(title.encode().decode("latin-1").encode()))
    assert got.titles == [title]
    assert "twice" in got.warnings


@pytest.mark.parametrize("title", ["Fuß“", "CAFÉ»", "IRMÃ”", "Cafe\u0301"])
def test_honest_utf8_is_left_as_it_came(tmp_path, title):
    got = outcome(tmp_path, titled(title.encode()))
    assert (got.titles, got.warnings) == ([title], "")


def test_a_letter_pasted_into_utf8_from_windows(tmp_path):
    got = outcome(tmp_path, titled("Société de No".encode() + b"\xebl"))
    assert got.titles == ["Société de Noël"]
    assert "Windows-1252" in got.warnings


def test_utf8_with_a_byte_lost_is_still_utf8(tmp_path):
    got = outcome(tmp_path, titled("تاريخ".encode()[:-1]))
    assert got.titles == ["تاري\ufffd"]
    assert "not utf-8" in got.warnings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1256"])
@pytest.mark.parametrize("filler", [1, 500_000])
def test_text_is_read_however_late_its_first_letter(encoding, filler):
    text = "id,title\r\n" * filler + SENTENCES["cp1256"]
    decoded, _, doubt = decode_text(text.encode(encoding))
    assert (decoded == text, doubt) == (True, None)


@pytest.mark.parametrize("written", ["历代官" * 9, " ".join("历代官" + a + b for a in "历代官" for b in "历代官")])
def test_a_few_chinese_characters_never_pass_for_korean_in_silence(written):
    text, _, doubt = decode_text(written.encode("gbk"), None)
    assert text.startswith("历代官") or "--encoding gbk" in doubt
