"""Whatever is done to a file, the readers give records or a plain refusal."""

import gzip
import os
import random

import pytest

from tests.loader.readers.marc.samples import SYNTAXES, in_syntax, outcome, titled, written
from tests.loader.readers.marc.test_containers import tarred, zipped
from tests.loader.readers.marc.test_marcxml import DC, RECORD, escape, harvested, oai, sru
from unioncat.loader.model.source import MarcRecord, UnreadableFile

ROUNDS = int(os.environ.get("UNIONCAT_MUTATIONS", "200"))
SEEDS = {syntax: in_syntax(syntax) for syntax in [*SYNTAXES, "alephseq"]} | {
    "marc8": titled(b"caf\xe2e \x1b$1!04!BX\x1b(B \x1b(3cJGH\x1b(B &#x2013;") * 3,
    "oai": oai(harvested("a", RECORD) + harvested("b", "", ' status="deleted"') + harvested("c", DC)),
    "sru": sru(escape(RECORD), RECORD),
    "gzip": gzip.compress(in_syntax("mrk"), mtime=0),
    "zip": zipped({"a": in_syntax("mrk")}),
    "tar": tarred({"a": in_syntax("mrk")})[:2048],
}
SPLINTERS = [bytes([byte]) for byte in b'\x1d\x1e\x1f\x1b\x00\xff\xc3\n<>&"{}[]$=\\9 '] + [
    *(b"<!--", b"<![CDATA[", b"</record>", b"&#xD800;", b"&#x110000;", b"\\ud800", b"null", b"\x1b$1", b"{acute}"),
    "²٣".encode(),
]


def mutated(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 5)):
        at, other = chance.randrange(len(data) + 1), chance.randrange(len(data) + 1)
        new = chance.choice([chance.choice(SPLINTERS), chance.randbytes(1), b"", data[other : other + 40]])
        data[at : at + chance.choice([0, 1, len(new), 30])] = new
    return bytes(data)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_traceback_and_what_is_read_can_be_written(tmp_path, seed):
    chance = random.Random(seed)
    survivors = 0
    for _ in range(ROUNDS):
        try:
            got = outcome(tmp_path, mutated(SEEDS[seed], chance))
        except UnreadableFile:
            continue
        records = [record.content for record in got.records if isinstance(record.content, MarcRecord)]
        survivors += len(got.records) + len(got.faults)
        syntax = chance.choice(SYNTAXES)
        if records:
            assert len(outcome(tmp_path, written(records, syntax)).records) == len(records)
    assert survivors
