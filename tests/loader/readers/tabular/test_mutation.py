import contextlib
import io
import random
import zipfile

import pytest

from tests.loader.readers.tabular.reading import RULES, SAMPLES, Read
from tests.loader.readers.tabular.test_rdf import BIBFRAME
from unioncat.common.errors import UnioncatError
from unioncat.loader import mapping, readers, writers
from unioncat.loader.model.source import UnreadableRecord

ROUNDS = 60
MARKS = [bytes([mark]) for mark in b'"{}<>[]@#\\$|,;\n\r\t\0\xff=.:'] + [b"\xe2\x80", "²".encode(), b"9" * 30]


def seed(name):
    if "." in name:
        return (SAMPLES / name).read_bytes()[:1500]
    if name == "bibframe":
        return BIBFRAME.encode()
    two = Read(SAMPLES / "riverside.xml")
    two.raw_records = two.raw_records[3:5]
    format, _, option = name.partition(" ")
    return two.written(format, **{"vocabulary" if format == "csv" else "level": option or "readable"})[0]


def mutated(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at, other = chance.randrange(len(data)), chance.randrange(len(data))
        data[at : at + chance.choice([0, 1, 1, 20])] = chance.choice([*MARKS, b"", data[other : other + 30]])
    return bytes(data)


def mutated_workbook(data, chance):
    """The damage goes inside the zip, where its checksums cannot catch it."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(out, "w") as copy:
        names = source.namelist()
        damaged = chance.choice(names if chance.random() < 0.5 else [name for name in names if "worksheets/" in name])
        for name in names:
            copy.writestr(name, mutated(source.read(name), chance) if name == damaged else source.read(name))
    return out.getvalue()


@pytest.mark.parametrize(
    "name",
    [
        "nahda.csv",
        "turing.bib",
        "harbour.xml",
        "bibframe",
        "csv marc21",
        "xlsx",
        "ris",
        "jsonld",
        "rdfxml",
        "turtle literal",
    ],
)
def test_damage_gives_a_message_and_never_a_traceback(read, name):
    chance, data, described = random.Random(name), seed(name), 0
    damages = [mutated, mutated_workbook, mutated_workbook] if name == "xlsx" else [mutated]
    for number in range(ROUNDS):
        with contextlib.suppress(UnioncatError):
            for raw_record in read(damages[number % len(damages)](data, chance)).raw_records:
                with contextlib.suppress(UnreadableRecord):
                    source = readers.parse(raw_record)
                    if description := mapping.describe(source, RULES):
                        format = chance.choice(["dc", "bibtex", "ris", "csv", "rdfxml", "marc21"])
                        writers.write([writers.Entry(source, description)], format, io.BytesIO(), level="readable")
                        described += 1
    assert described
