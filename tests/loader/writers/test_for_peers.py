"""What other programs make of the records that we convert."""

import subprocess

from click.testing import CliRunner

from tests.marc_records import marc
from unioncat.cli import main

# Debian's MARC::Lint dies on an ISBN of ten digits, so it is not shown the 020.
LINT = """use MARC::Batch; use MARC::Lint;
my ($batch, $lint) = (MARC::Batch->new("USMARC", @ARGV), MARC::Lint->new);
while (my $record = $batch->next) {
    $record->delete_fields($record->field("020"));
    $lint->check_record($record);
    print "$_\\n" for "checked", $lint->warnings;
}"""
# The types that Zotero's BibTeX translator imports, of those that we could write.
ZOTERO = {"article", "book", "incollection", "mastersthesis", "misc", "phdthesis", "unpublished"}


def convert(source, to, target):
    result = CliRunner().invoke(main, ["convert", str(source), "--to", to, "-o", str(target)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return target


def lint(program, path):
    program("marclint")
    done = subprocess.run([program("perl"), "-e", LINT, path], capture_output=True, check=True, timeout=120)
    return done.stdout.decode(errors="replace").splitlines()


def test_marc21_made_from_unimarc_or_a_sheet_passes_marc_lint(program, tmp_path):
    (tmp_path / "french").write_bytes(
        marc(
            "1",
            "071 01$aDG 423$bHarmonia",
            "100 __$a20260101d1990    m  y0frey50      ba",
            "200 1_$aMarées$e(chants)",
            "225 2_$aChants de mer$v3",
            "410 _0$tChants de mer",
            "606 __$aMarées$2rameau",
            "700 _1$aMarsh$bEdith",
            leader="00000njm0 2200000   450 ",
        )
    )
    (tmp_path / "sheet").write_text(
        "001,028$a,100$a,245$a,490$a,650$a,700$a,830$a\n"
        '1,DG 423,"Marsh, Edith",Tides.,Sea books,Tides,Homer,Sea books\n'
    )
    for name in ("french", "sheet"):
        assert lint(program, convert(tmp_path / name, "marc21", tmp_path / "out.mrc")) == ["checked"]


def test_real_records_are_converted_with_valid_fields_and_indicators(program, corpus, tmp_path):
    sheet = tmp_path / "sheet.csv"
    sheet.write_bytes(b"\n".join((corpus / "other/gpo-csv/nbs_monograph.csv").read_bytes().split(b"\n")[:20]))
    for source in (corpus / "unimarc/bnf/bnf_anywhere_all_peter.xml", sheet):
        said = lint(program, convert(source, "marc21", tmp_path / "out.mrc"))
        assert said.count("checked") > 15
        # What is left is about the cataloguer's own wording of the title.
        wording = ("Must end with", "initials should not", "an article")
        assert [line for line in said if line != "checked" and not any(each in line for each in wording)] == []


def test_a_serial_has_a_type_that_zotero_imports_and_comes_back_a_serial(tmp_path):
    (tmp_path / "in.mrc").write_bytes(marc("1", "245 00$aTide tables", leader="00000nas a2200000 a 4500"))
    (tmp_path / "in.bib").write_text("@periodical{tides, title = {Tide tables}}")
    for name in ("in.mrc", "in.bib"):
        written = convert(tmp_path / name, "bibtex", tmp_path / "out.bib")
        assert written.read_text()[1:].partition("{")[0] in ZOTERO
        assert convert(written, "marc21", tmp_path / "out.mrc").read_bytes()[6:8] == b"as"
        assert convert(written, "bibtex", tmp_path / "again.bib").read_text() == written.read_text()
