import pickle
import re
from pathlib import Path

import pytest

from tests.marc_records import SHIPPED, marc21, record, shown, unimarc
from unioncat.loader.mapping import BadRule, LibraryRules, identify, public
from unioncat.loader.model.source import SourceRecord, Statement, TermRecord
from unioncat.ontology.namespaces import UC


@pytest.fixture
def rules(tmp_path):
    def load(content, encoding="utf-8", name="lib.rules"):
        (tmp_path / "libraries").mkdir(exist_ok=True)
        (tmp_path / "libraries" / name).write_bytes(content.encode(encoding))
        return LibraryRules.load("lib", tmp_path / "libraries")

    return load


def test_a_local_field_is_mapped_and_only_that_much_is_published(rules):
    own = rules("note 940 $a if ind1=1\nsubject 690 topic\ntranslator 790 person")
    lines = ["940 1_ $aSigned.$bSECRET", "940 0_ $aSECRET", "690 __ $aBrest", "790 1_ $aRoy, Bo"]
    found = marc21(*lines, rules=own)
    assert (found.values["note"], found.subjects[0].name) == (["Signed."], "Brest")
    assert found.credits[0].roles == ("translator",)
    assert shown(public(record(*lines[:2]), own)) == ["940 1_ $aSigned."]


def test_an_item_rule_takes_the_place_of_the_shipped_one(rules):
    (copy,) = marc21("945 __ $aSECRET$sGC 301$lMAIN$i31", rules=rules("item 945 callNumber=s id=i")).holdings
    assert (copy.values, copy.copy_id) == ({"callNumber": ["GC 301"]}, "31")


def test_the_public_view_can_be_changed(rules):
    own = rules("keep 541\nkeep 907a\ndrop 59X 020c\nsuppress 998 if $e=n")
    source = record("020 __ $a1$c5", "541 __ $aGift", "591 __ $aSECRET", "907 __ $a.b1$bSECRET", "998 __ $e-")
    assert shown(public(source, own)) == ["020 __ $a1", "541 __ $aGift", "907 __ $a.b1"]
    assert public(record("998 __ $en"), own) is None


def test_ignore_switches_a_mapping_off_but_publishes_nothing(rules):
    own = rules("ignore 653 541 852")
    assert "keyword" not in marc21("653 __ $aEbb", rules=own).values
    assert shown(public(record("541 __ $aSECRET", "852 __ $xSECRET"), own)) == []


def test_a_section_holds_for_one_marc(rules):
    own = rules("[unimarc]\nnote 940a")
    assert "note" in unimarc("940 __ $aSigné", rules=own).values
    assert "note" not in marc21("940 __ $aSigned", rules=own).values


def test_id_field(rules):
    own = rules("id 907a")
    assert identify(record("001 7", "907 __ $a.b1 "), own) == ".b1"
    assert identify(record("001 7", "907 __ $a.b1"), SHIPPED) == "7"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_columns(rules, encoding):
    own = rules('column "رقم الرف" callNumber\r\nid column "No."\r\nkeep column Binding\r\ndrop column Notes', encoding)
    assert own.columns == {"رقم الرف": "callNumber", "No.": "localId", "Notes": ""}
    row = (Statement("no.", "", "7"), Statement("Binding", "", "calf"), Statement("Notes", "uc:note", "SECRET"))
    source = SourceRecord("spreadsheet", "bibliographic", TermRecord(row))
    local_id = Statement("no.", f"{UC}localId", "7")
    assert (identify(source, own), public(source, own).content.statements) == ("7", (local_id, row[1]))


def test_a_file_that_notepad_renamed_is_read(rules):
    assert shown(public(record("590 __ $aSECRET"), rules("Drop 590", name="lib.rules.txt"))) == []


def test_the_digest_follows_the_meaning(rules):
    assert rules("# nothing").digest == SHIPPED.digest
    assert rules("drop 590").digest == rules("\ndrop   590  # staff").digest != rules("drop 591").digest
    assert pickle.loads(pickle.dumps(rules("drop 590 if $a"))) == rules("drop 590 if $a")


def test_an_operators_equivalence_is_a_mapping(rules, tmp_path):
    (tmp_path / "ontology").mkdir()
    (tmp_path / "ontology" / "local.ttl").write_text(
        "<https://w3id.org/unioncat/marc21#940a> <http://www.w3.org/2002/07/owl#equivalentProperty>"
        " <https://w3id.org/unioncat/ontology#audience> ."
    )
    assert marc21("940 __ $aSailors", rules=rules("")).values["audience"] == ["Sailors"]
    assert rules("").digest != SHIPPED.digest


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("sumary 940a", "did you mean summary"),
        ("note", "needs a field"),
        ("note 940", "name the subfields"),
        ("note 940a tidy", "unknown clean-up"),
        ("note 940a if", "must follow"),
        ("note 940a if ind3=1", "not a condition"),
        ("subject 690", "say what the field holds"),
        ("item 945 shelf=a", "an item has"),
        ("drop 59", "not a field"),
        ("drop 590 0", "not a field"),
        ("drop 008[35-37]", "characters"),
        ("id 907", "one subfield"),
        ("suppress 998e", "as a condition"),
        ('column "Shelf', "not closed"),
        ("column Shelf nowhere", "not a term"),
        ("[intermarc]", "a section is"),
    ],
)
def test_an_error_names_the_file_and_the_line(rules, line, problem):
    with pytest.raises(BadRule, match=rf"lib\.rules, line 2: .*{problem}"):
        rules("# ours\n" + line)


def test_the_examples_in_the_manual_load(rules):
    examples = re.findall(
        r"```rules\n(.*?)```", (Path(__file__).parents[3] / "docs/mapping.md").read_text("utf-8"), re.S
    )
    assert examples
    for example in examples:
        assert rules(example).digest != SHIPPED.digest
