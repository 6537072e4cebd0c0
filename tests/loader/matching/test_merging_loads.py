"""Records of different formats and scripts, through a real load."""

from unioncat import Catalogue

FILES = {
    "marc21.mrk": r"""=LDR  00000nam a2200000 a 4500
=001  m1
=008  870101s1987\\\\fr\\\\\\\\\\\\000\0\fre\d
=020  \\$a0306406152
=100  1\$aMarchand, Édith.
=245  14$aLes marées des estuaires :$bune étude /$cÉdith Marchand.
=260  \\$aParis :$bÉditions du Port,$c1987.
=300  \\$a245 p. ;$c23 cm.

=LDR  00000nam a2200000 a 4500
=001  m2
=008  870101s1952\\\\ua\\\\\\\\\\\\000\0\ara\d
=100  1\$aḤusayn, Salmá.
=245  10$aTārīkh al-maktabāt fī al-Andalus.
=260  \\$aCairo :$bDār al-Maʻārif,$c1952.
=300  \\$a312 p. ;$c24 cm.

=LDR  00000nam a2200000 a 4500
=001  online
=008  870101s1987\\\\fr\\\\\\o\\\\\000\0\fre\d
=020  \\$a0306406152
=100  1\$aMarchand, Édith.
=245  14$aLes marées des estuaires.
=300  \\$a1 online resource (245 p.)
""",
    "unimarc.mrk": r"""=LDR  00000nam0 2200000   4500
=001  u1
=100  \\$a19870101d1987    m  y0frey50      ba
=101  0\$afre
=200  1\$aLes marées des estuaires$fÉdith Marchand
=210  \\$aParis$cÉd. du Port$d1987
=215  \\$a1 vol. (245 p.)$d23 cm
=700  \1$aMarchand$bÉdith
""",
    "sheet.csv": "id,Title,ISBN\ns1,Les marées des estuaires,978-0-306-40615-7\n",
    "arabic.csv": "id,العنوان,المؤلف,الناشر,تاريخ النشر,300$a\n"
    'a1,تاريخ المكتبات في الأندلس,"حسين، سلمى",دار المعارف,١٣٧١ هـ,٣١٢ ص\n',
    "papers.bib": "@book{b1, author={Edith Marchand}, title={Les marees des estuaires: une etude}, year=1987,"
    " publisher={Editions du Port}}\n",
}


def test_formats_and_scripts_merge(tmp_path):
    catalogue = Catalogue(tmp_path / "catalogue")
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
        catalogue.load(name.partition(".")[0], tmp_path / name)
    rows = catalogue.query("SELECT (GROUP_CONCAT(?id) AS ?ids) { ?r uc:localId ?id; uc:describes ?m } GROUP BY ?m")
    assert sorted(sorted(row["ids"].split()) for row in rows) == [["a1", "m2"], ["b1", "m1", "s1", "u1"], ["online"]]
