"""Large exports, made by varying the corpus's real MARC 21 records.

Each book is a real record with a new title, author, subjects and identifiers. Titles are distinct, authors and
subjects are skewed, and a third of the books are held by two or three libraries, half of those copies without the
identifiers. Notes, imprints and added entries stay as they were, so they repeat more than in a real catalogue.

    python -m benchmarks.synthetic 20000 FOLDER
"""

import os
import random
import sys
from contextlib import ExitStack
from itertools import accumulate
from pathlib import Path

from unioncat.loader import readers
from unioncat.loader.model.source import RawRecord, ReadOptions

LIBRARIES = ("north", "south", "east")
_SOURCES = ("marc21/gpo/*.mrc", "marc21/uva/*.mrc", "marc21/evergreen/lul_fre_500.mrc", "arabic/*.mrc")
_REPLACED = {"001", "003", "005", "010", "019", "020", "022", "024", "035", "100", "130", "240", "245", "246", "650"}


def corpus():
    return Path(os.environ.get("UNIONCAT_CORPUS") or Path(__file__).parents[2] / "shared" / "corpus")


def _first(field, code):
    return next((value for found, value in field.subfields if found == code), "")


def _body(field):
    return field.data if field.tag < "010" else field.indicators + "".join(f"\x1f{c}{v}" for c, v in field.subfields)


def _words(field):
    return [word for word in (word.strip(" /:;,.=[]") for word in _first(field, "a").split()) if word]


def iso2709(leader, fields):
    directory, data, at = [], [], 0
    for tag, body in sorted(fields, key=lambda field: field[0]):
        data.append(body.encode() + b"\x1e")
        directory.append(f"{tag}{len(data[-1]):04}{at:05}")
        at += len(data[-1])
    start = 25 + 12 * len(directory)
    head = f"{start + at + 1:05}n{leader[6:9]}a22{start:05}{leader[17:20]}4500{''.join(directory)}\x1e"
    return head.encode() + b"".join(data) + b"\x1d"


class Stock:
    """Real records, and the words, names and subjects found in them."""

    def __init__(self, rng, size):
        self.rng = rng
        self.templates, self.words = [], {}
        names, subjects = {False: set(), True: set()}, set()
        paths = [path for pattern in _SOURCES for path in sorted(corpus().glob(pattern))]
        for raw_record in readers.read(paths, ReadOptions()):
            if isinstance(raw_record, RawRecord) and len(raw_record.data) < 9000:
                self._take(readers.parse(raw_record).content, names, subjects)
        self.names = {
            arabic: self._skewed(self._more_names(sorted(found), size // 4)) for arabic, found in names.items()
        }
        self.subjects = self._skewed(sorted(subjects))

    def _take(self, record, names, subjects):
        fields = {field.tag: field for field in record.fields}
        twins = {_first(field, "6")[:3]: field for field in record.fields if field.tag == "880"}
        if not {"008", "245"} <= fields.keys() or len(fields["008"].data) < 40:
            return
        arabic, language = "245" in twins, fields["008"].data[35:38]
        title = _words(fields["245"])
        other = _words(twins["245"]) if arabic else title
        if len(title) == len(other):
            self.words.setdefault((language, arabic), []).extend(zip(title, other, strict=True))
        if "100" in fields and arabic == ("100" in twins):
            pair = (_first(fields["100"], "a").strip(" ,."), _first(twins.get("100", fields["100"]), "a").strip(" ،."))
            names[arabic].add(pair)
        subjects.update(_body(field) for field in record.fields if field.tag == "650")
        kept = [
            (field.tag, _body(field))
            for field in record.fields
            if not (tag := _first(field, "6")[:3] if field.tag == "880" else field.tag).startswith(("76", "77", "78"))
            and tag not in _REPLACED
            and len(field.tag) == 3
        ]
        rest = "".join(f"\x1f{c}{v}" for c, v in fields["245"].subfields if c == "b")
        topics = sum(field.tag == "650" for field in record.fields)
        self.templates.append((record.leader, kept, (language, arabic), len(title), rest, "100" in fields, topics))

    def _more_names(self, names, count):
        def halves(name):
            family, _, given = name.replace("،", ",").partition(", ")
            return family, given

        made = []
        for _ in range(count):
            a, b = self.rng.choices(names, k=2)
            born = self.rng.randrange(1800, 1990)
            forms = (f"{halves(x)[0]}, {halves(y)[1]}".strip(" ,") for x, y in zip(a, b, strict=True))
            made.append((*forms, f"\x1fd{born}-" if born % 2 else ""))
        return made

    def _skewed(self, values):
        self.rng.shuffle(values)
        return values, list(accumulate(1 / (rank + 30) for rank in range(len(values))))

    def _draw(self, skewed, count):
        return self.rng.choices(skewed[0], cum_weights=skewed[1], k=count)

    def book(self, number, titles):
        """A leader, the descriptive fields, and the identifier fields."""
        rng = self.rng
        leader, kept, stock, length, subtitle, has_author, topics = rng.choice(self.templates)
        arabic, words = stock[1], self.words.get(stock) or self.words["eng", False]
        chosen = rng.choices(words, k=max(3, min(length, 14)))
        while (title := " ".join(word for word, _ in chosen).capitalize()) in titles:
            chosen.append(rng.choice(self.words["eng", False]))
        titles.add(title)
        fields = [(tag, self._vary(tag, body, number)) for tag, body in kept]
        link = "\x1f6880-{}" if arabic else ""
        fields.append(("245", f"10{link.format(91)}\x1fa{title}{subtitle}"))
        if arabic:
            fields.append(("880", f"10\x1f6245-91/(3/r\x1fa{' '.join(word for _, word in chosen)}"))
        if has_author:
            ((name, twin, dates),) = self._draw(self.names[arabic], 1)
            fields.append(("100", f"1 {link.format(90)}\x1fa{name}{dates}"))
            if arabic:
                fields.append(("880", f"1 \x1f6100-90/(3/r\x1fa{twin}{dates}"))
        fields += [("650", body) for body in dict.fromkeys(self._draw(self.subjects, topics))]
        identifiers = [("035", f"  \x1fa(OCoLC){10_000_000 + number}")]
        if number % 2:
            stem = f"9780{number:08}"
            check = -sum(int(digit) * (3 if at % 2 else 1) for at, digit in enumerate(stem)) % 10
            identifiers.append(("020", f"  \x1fa{stem}{check}"))
        return leader, fields, identifiers

    @staticmethod
    def _vary(tag, body, number):
        if tag in ("074", "086", "088", "027", "050", "090"):
            return f"{body.rstrip('.')}-{number}"
        if tag == "856":
            return "\x1f".join(f"{part}?{number}" if part.startswith("u") else part for part in body.split("\x1f"))
        return body


def write(size, folder, seed=1):
    """Writes `size` records in all, as one file per library, and returns the files by library."""
    folder.mkdir(parents=True, exist_ok=True)
    files = {code: folder / f"{code}.mrc" for code in LIBRARIES}
    if all(path.exists() for path in files.values()):
        return files
    rng = random.Random(seed)
    stock, titles, written = Stock(rng, size), set(), 0
    with ExitStack() as stack:
        outs = {code: stack.enter_context(path.with_suffix(".part").open("wb")) for code, path in files.items()}
        while written < size:
            leader, fields, identifiers = stock.book(len(titles), titles)
            holders = rng.sample(LIBRARIES, rng.choices((1, 2, 3), (8, 3, 1))[0])[: size - written]
            for copy, code in enumerate(holders):
                written += 1
                own = [("001", f"{code[0]}{written}"), ("005", "20260101000000.0")]
                shared = identifiers if copy == 0 or rng.random() < 0.5 else []
                outs[code].write(iso2709(leader, fields + own + shared))
    return {code: path.with_suffix(".part").rename(path) for code, path in files.items()}


def revise(export, out, every, most=None):
    """Writes the export again with one record in `every` given a new 005 and a word more in its title.

    With `most`, it writes only that many records, all of them changed.
    """
    with out.open("wb") as file:
        for at, raw_record in enumerate(readers.read([export], ReadOptions())):
            if at == most:
                break
            data = raw_record.data
            if most or at % every == 0:
                record = readers.parse(raw_record).content
                fields = [(field.tag, _body(field)) for field in record.fields if field.tag != "005"]
                word = f"\x1fa{out.stem.capitalize()} "
                fields = [(tag, body.replace("\x1fa", word) if tag == "245" else body) for tag, body in fields]
                data = iso2709(record.leader, [*fields, ("005", "20260102000000.0")])
            file.write(data)
    return out


if __name__ == "__main__":
    for path in write(int(sys.argv[1]), Path(sys.argv[2])).values():
        print(path)
