"""Follows each tutorial as its reader would. A `text` block is the output of the block before it; `…` is any text."""

import io
import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

import pytest

from tests.conftest import ROOT
from tests.serving import serving

ADDRESS = "http://127.0.0.1:8000"


def steps(page):
    """The language, code and shown output of each block that is to be run."""
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    for (language, code), (after, output) in zip(blocks, [*blocks[1:], ("", "")], strict=True):
        if language != "text":
            yield language, code, output if after == "text" else ""


def is_shown(printed, shown):
    """Spaces at the ends of lines do not count."""
    printed, shown = (re.sub(r"[ \r]+$", "", text, flags=re.MULTILINE).strip() for text in (printed, shown))
    return bool(re.fullmatch(".*".join(map(re.escape, re.split(r"\s*…\s*", shown))), printed, re.DOTALL))


def run_shell(code):
    path = os.pathsep.join((str(Path(sys.executable).parent), os.environ["PATH"]))
    env = os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1"}
    how = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, "timeout": 120}
    done = subprocess.run(["bash", "-e", "-c", code], env=env, **how)
    assert done.returncode == 0, code + done.stdout
    return done.stdout


def run_python(code, names):
    with redirect_stdout(io.StringIO()) as printed:
        exec(code, names)
    return printed.getvalue()


@pytest.fixture
def follow(demo_catalogue, program, tmp_path, monkeypatch):
    """Runs a tutorial in an empty folder. Its first step, the demo, is a copy of that catalogue on a free port."""
    program("curl")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("UNIONCAT_CATALOGUE", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    @contextmanager
    def following(name):
        page = (ROOT / "docs" / f"tutorial-{name}.md").read_text(encoding="utf-8")
        first, *rest = steps(page)
        assert first == ("sh", "unioncat demo\n", "")
        with serving(shutil.copytree(demo_catalogue.path, tmp_path / "catalogue")) as server:
            names, wrong = {}, []
            for language, code, shown in rest:
                code = code.replace(ADDRESS, server.url.rstrip("/"))
                printed = run_python(code, names) if language == "python" else run_shell(code)
                if not is_shown(printed, shown):
                    wrong.append(f"{code}\nprints\n{printed}\nbut the page shows\n{shown}")
            if wrong:
                pytest.fail("\n".join(wrong), pytrace=False)
            for path in re.findall(f"<{re.escape(ADDRESS)}(.*?)>", page):
                assert server.get(path, headers={"Accept": "text/html"}).status_code == 200, path
            yield server

    return following


def test_shown_output_must_be_the_whole_output_or_mark_its_gaps():
    assert is_shown("a  \nb\nc\n", "a\n…\nc")
    assert not is_shown("a\nb\n", "a")
    assert not is_shown("a warning", "")


def test_the_librarian_joins(follow):
    with follow("librarian") as server:
        assert "eastgate" in server.get("/search", q="things fall apart").json()["results"][0]["libraries"]


def test_the_researcher_asks(follow):
    with follow("researcher") as server:
        assert [line for line in server.log() if line["level"] == "error"] == []


def test_the_dashboard_is_built(follow, browser, tmp_path):
    with follow("dashboard") as server:
        assert "Places of publication" in server.get("/dashboard").text
        page = browser.new_page()
        page.goto((tmp_path / "places.html").as_uri())
        page.wait_for_selector("tr:nth-child(5) meter")
        first = server.get("/queries/places").json()[0]
        assert page.inner_text("tr").split() == [*first["place"].split(), str(first["books"])]
