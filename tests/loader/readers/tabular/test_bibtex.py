import pytest

from tests.loader.readers.tabular.reading import SAMPLES, Read, credits

ENTRY = r"""@InProceedings{part,
  author = who # " and {Barnes and Noble} and Ludwig van Beethoven and others",
  title = "{\'E}tudes on {DNA} \& 50% of \OurTool", pages = {3--9}, crossref = {Whole}, month = jan, price = {9} }"""
MACROS = r'@preamble{"\newcommand{\OurTool}{Na\"{\i}ve}"} @string{who = {G{\"o}del, Kurt}}'
PARENT = (
    "@proceedings{whole, title = {Logic}, editor = {Ann Lee}, year = 1931, publisher = {Hill}, isbn = {0141439513}}"
)


def test_macros_and_cross_references_span_files_in_any_order(read):
    found = read(ENTRY, MACROS, PARENT)
    part = found.descriptions[0]
    assert part.values["title"] == ["Études on DNA & 50% of Naïve"]
    assert (part.values["hostTitle"], part.values["pages"], part.year) == (["Logic"], ["3-9"], 1931)
    assert [name for name, *_ in credits(part)] == ["Gödel, Kurt", "Barnes and Noble", "van Beethoven, Ludwig", "Hill"]
    assert part.credits[1].heading.kind == "CorporateBody"
    assert "isbn" not in part.values
    assert part.links[0].ids == ("isbn:9780141439518",)
    assert {p.data for p in read(PARENT, MACROS, ENTRY).raw_records} == {p.data for p in found.raw_records}


def test_an_undefined_macro_is_reported_and_never_read_as_text(read):
    found = read(ENTRY)
    assert found.descriptions[0].credits == ()
    assert [warning.split()[0] for warning in found.sources[0].warnings] == ["author", "crossref"]


def test_a_bad_entry_costs_only_itself(read):
    found = read(
        "@book{a, title = {One}}\n@book{b, title = {Two, year = 2}\n@book{c, title = {Three} year = 3}\n"
        "% @book{x, title = {Out}}\n@book(d, title = {Four})\n@book{e, title = {Fi"
    )
    assert found.titles == ["One", "Four"]
    assert [(f.local_id, f.position, f.cut_short) for f in found.faults] == [
        ("b", "line 2", False),
        ("c", "line 3", False),
        ("e", "line 6", True),
    ]


def test_macros_cannot_grow_without_end(read):
    doubling = "".join(f"@string{{m{n + 1} = m{n} # m{n}}}\n" for n in range(40))
    found = read('@string{m0 = "ab"}\n' + doubling + "@book{a, title = m40}\n@book{b, title = {Fine}}")
    assert found.titles[-1] == "Fine"
    assert "longer than" in found.faults[0].reason


@pytest.mark.parametrize(
    "saving",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: text.replace('{\\"o}', "ö").replace("{\\'o}", "ó").encode("cp1252"),
        lambda text: text.replace("@book", "@BOOK ").replace("title ", "TITLE").replace("= aw", "= AW"),
    ],
)
def test_the_same_descriptions_however_it_was_saved(read, saving):
    sample = SAMPLES / "turing.bib"
    assert read(saving(sample.read_text(encoding="utf-8"))).descriptions == Read(sample).descriptions


def test_a_real_bibliography_resolves_in_full(corpus):
    found = Read(corpus / "other/bibtex-iridia")
    assert (len(found.raw_records), found.faults) == (1509 + 1367 + 429, [])
    assert not any(b"crossref =" in raw_record.data for raw_record in found.raw_records)
    found.raw_records = found.raw_records[::10]
    assert not any(source.warnings for source in found.sources)
    assert all(found.titles)
