"""Score the works and expressions that real loads make: python -m benchmarks.works [--errors]."""

import argparse
import os
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from lxml import etree
from msgspec.structs import replace
from rapidfuzz import fuzz

from unioncat import Catalogue
from unioncat.common.folding import fold
from unioncat.loader import readers
from unioncat.loader.model.source import Field, MarcRecord, RawRecord, ReadOptions
from unioncat.loader.writers.marc.syntaxes import write_marc

HERE = Path(__file__).parent
FLAVOURS = ("marc21", "unimarc")
LEVELS = ("work", "expression")
RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"

Name = tuple[str, str]  # a library's code and its id for the record


class Place(NamedTuple):
    """The works and expressions that a record belongs to. Only the expected graphs give more than one."""

    work: frozenset[str]
    expression: frozenset[str]


def read(file: Path) -> list[MarcRecord]:
    contents = (readers.parse(e).content for e in readers.read([file], ReadOptions()) if isinstance(e, RawRecord))
    return [content for content in contents if isinstance(content, MarcRecord)]


def grouping(libraries: Mapping[str, Mapping[str, MarcRecord]]) -> dict[Name, Place]:
    """Loads each library's records, under the ids given, into a new catalogue and reads the graph."""
    with tempfile.TemporaryDirectory() as folder:
        catalogue = Catalogue(Path(folder, "catalogue"))
        for code, records in libraries.items():
            file = Path(folder, f"{code}.xml")
            with file.open("wb") as out:
                write_marc((_numbered(record, id_) for id_, record in records.items()), "marcxml", out)
            catalogue.load(code, file)
        rows = catalogue.query((HERE / "works_grouping.rq").read_text())
    found = {(r["library"], r["id"]): Place(frozenset([r["work"]]), frozenset([r["expression"]])) for r in rows}
    # A record that the load set aside is grouped with nothing, and so counts as a miss.
    names = ((code, id_) for code, records in libraries.items() for id_ in records)
    return {name: found.get(name, Place(frozenset(), frozenset())) for name in names}


def _numbered(record: MarcRecord, id_: str) -> MarcRecord:
    return replace(record, fields=(Field("001", data=id_), *(f for f in record.fields if f.tag != "001")))


def together(places: Mapping[Name, Place], level: str) -> set[tuple[Name, Name]]:
    pairs = combinations(sorted(places), 2)
    return {(a, b) for a, b in pairs if getattr(places[a], level) & getattr(places[b], level)}


def pride_and_prejudice(corpus: Path, errors: bool) -> bool:
    lines = (HERE / "works_labels.tsv").read_text().splitlines()
    labels = dict(line.split("\t") for line in lines if not line.startswith("#"))
    records = read(corpus / "marc21" / "pride-and-prejudice" / "pride-and-prejudice-fixed.mrc")
    if len(records) != len(labels):
        sys.exit(f"{len(records)} records were read, but {len(labels)} are labelled")
    places = grouping({"austen": {str(number): record for number, record in enumerate(records, 1)}})
    work_of = {id_: min(place.work, default=id_) for (_, id_), place in places.items()}
    met = True
    for novel, title in (("pride", "Pride and Prejudice"), ("sense", "Sense and Sensibility")):
        editions = {id_ for id_, label in labels.items() if label == novel}
        work, count = Counter(work_of[id_] for id_ in editions).most_common(1)[0]
        members = {id_ for id_ in labels if work_of[id_] == work}
        strays = Counter(labels[id_] for id_ in members - editions)
        print(f"{title}: {count}/{len(editions)} ({count / len(editions):.3f}) in one work; also in it: {dict(strays)}")
        if errors:
            print("    left out:", sorted(editions - members), "wrongly in:", sorted(members - editions))
        met &= not {"pride", "sense", "collection"} & set(strays) and (
            novel != "pride" or count >= 0.95 * len(editions)
        )
    return met


def _title(record: MarcRecord) -> str:
    tag, codes = ("245", "ab") if record.flavour == "marc21" else ("200", "ae")
    subfields = [subfield for field in record.fields if field.tag == tag for subfield in field.subfields]
    return fold(" ".join(value for code in codes for found, value in subfields if found == code))


def case_records(case: Path, flavour: str) -> dict[str, MarcRecord]:
    """By 001, or by title in the cases that leave 001 out."""
    records = read(next(case.glob(f"*-{flavour}.xml")))
    return {next((f.data for f in r.fields if f.tag == "001"), "") or _title(r): r for r in records}


def expected(case: Path, records: Mapping[str, MarcRecord]) -> dict[str, Place]:
    """The graphs do not name records, so each is taken for the manifestation with the nearest title."""
    titles: dict[str, list[str]] = {}
    above: dict[str, set[str]] = {}
    for node in etree.parse(next(case.glob("*-frbr.xml"))).getroot().iter(RDF + "Description"):
        # The graphs spell one entity's IRI with different capitals from case to case.
        subject = node.get(RDF + "about", "").casefold()
        for child in sorted(node.iterchildren(etree.Element), key=lambda child: child.tag, reverse=True):
            name = etree.QName(child).localname
            if name in ("title", "otherTitleInformation"):
                titles.setdefault(subject, []).append(fold(child.text or ""))
            elif name in ("manifestationOfExpression", "expressionOfWork"):
                above.setdefault(child.get(RDF + "resource", "").casefold(), set()).add(subject)
    found = {}
    for id_, record in records.items():
        likeness, nearest = max((fuzz.ratio(_title(record), " ".join(text)), iri) for iri, text in titles.items())
        if likeness >= 90 and (expressions := above.get(nearest)):
            works = {work for expression in expressions for work in above.get(expression, ())}
            found[id_] = Place(frozenset(works), frozenset(expressions))
    return found


def _against_graphs(title: str, runs: Iterable[tuple[dict[Name, Place], dict[Name, Place]]], errors: bool) -> None:
    runs = [({name: found[name] for name in gold}, gold) for found, gold in runs]
    for level in LEVELS:
        ours = {pair for found, _ in runs for pair in together(found, level)}
        theirs = {pair for _, gold in runs for pair in together(gold, level)}
        records = sum(len(gold) for _, gold in runs)
        print(f"  {title}, {records} records, pairs in one {level}: ", end="")
        print(f"{len(theirs)} expected, {len(ours & theirs)} found, {len(ours - theirs)} more")
        if errors:
            print("    missed:", sorted(theirs - ours), "more:", sorted(ours - theirs))


def t42(corpus: Path, errors: bool) -> bool:
    cases = {f"c{case.name.replace('.', '-')}": case for case in sorted(corpus.glob("gold/bib-r/t42/*/*"))}
    records = {f: {code: case_records(case, f) for code, case in cases.items()} for f in FLAVOURS}
    basic = [code for code in cases if code.endswith("-0")]
    # Within a case few records are related, so the five basic cases are also loaded together.
    loads = [[code] for code in cases] + [basic]
    found = {f: [grouping({code: records[f][code] for code in codes}) for codes in loads] for f in FLAVOURS}
    differing = []
    for codes, marc21, unimarc in zip(loads, *found.values(), strict=True):
        both = marc21.keys() & unimarc.keys()
        set_aside = [{name for name in both if not places[name].work} for places in (marc21, unimarc)]
        if any(set_aside):
            print(f"T42 {' '.join(codes)}: set aside by the load, in each MARC: {[len(names) for names in set_aside]}")
        for level in LEVELS:
            a, b = (together({name: places[name] for name in both}, level) for places in (marc21, unimarc))
            if a != b or set_aside[0] != set_aside[1]:
                differing.append((" ".join(codes), level, sorted(a ^ b)))
    alike = len(loads) - len({codes for codes, _, _ in differing})
    print(f"T42: works and expressions are grouped alike in both MARCs in {alike}/{len(loads)} loads")
    for difference in differing if errors else ():
        print("   ", *difference)
    for flavour in FLAVOURS:
        gold = [
            {
                (code, id_): place
                for code in codes
                for id_, place in expected(cases[code], records[flavour][code]).items()
            }
            for codes in loads
        ]
        runs = list(zip(found[flavour], gold, strict=True))
        _against_graphs(f"{flavour}, case by case", runs[:-1], errors)
        _against_graphs(f"{flavour}, basic cases together", runs[-1:], errors)
    mixed = grouping({f"{code}-{flavour}": records[flavour][code] for flavour in FLAVOURS for code in basic})
    twins = [((f"{c}-marc21", id_), (f"{c}-unimarc", id_)) for c in basic for id_ in records["marc21"][c]]
    twins = [(a, b) for a, b in twins if b in mixed]
    for level in LEVELS:
        apart = sorted(set(twins) - together(mixed, level))
        print(f"  both MARCs in one catalogue: {len(twins) - len(apart)}/{len(twins)} twins share their {level}")
        if errors:
            print("    apart:", apart)
    return not differing


def corpus_folder(parser: argparse.ArgumentParser) -> Path:
    corpus = Path(os.environ.get("UNIONCAT_CORPUS") or HERE.parents[1] / "shared" / "corpus")
    if not (corpus / "gold").is_dir():
        parser.error("the corpus is absent: set UNIONCAT_CORPUS")
    return corpus


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--errors", action="store_true", help="list the records that count against each figure")
    errors, corpus = parser.parse_args().errors, corpus_folder(parser)
    met = [pride_and_prejudice(corpus, errors), t42(corpus, errors)]
    print("targets met" if all(met) else "a target is MISSED")
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
