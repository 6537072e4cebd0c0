"""The table of evidence, the code that makes findings from it, and the translations of its reasons agree."""

import re
from pathlib import Path

import pytest
from flask import Flask

from unioncat.endpoint.pages import names
from unioncat.loader.matching.manifestations import findings
from unioncat.loader.matching.manifestations.findings import TABLE, finding, qualified

SOURCE = "".join(path.read_text() for path in Path(findings.__file__).parent.glob("*.py"))
BY_SCHEME = {f"{how}_{scheme}" for how in ("same", "other") for scheme in ("oclc", "doi", "issn", "isbn", "lccn")}


def test_the_code_names_every_row_and_no_other():
    assert set(TABLE) - set(re.findall(r'"(\w+)"', SOURCE)) == BY_SCHEME
    assert set(re.findall(r'(?:finding|qualified)\(\s*"(\w+)"', SOURCE)) <= set(TABLE)


@pytest.fixture
def in_arabic():
    with Flask(__name__).test_request_context("/?lang=ar"):
        yield


def test_every_reason_is_explained_in_arabic(in_arabic):
    inner = qualified("other_script", finding("fuller_title"))
    made = [qualified(name, inner) if "{reason}" in row.wording else finding(name, 1, 2) for name, row in TABLE.items()]
    made += [finding("other_kind", "map", "sound recording"), finding("other_format", "parts + score", "vocal score")]
    assert [said for it in made if re.search("[a-z]", said := names.of_reason(it.reason))] == []
