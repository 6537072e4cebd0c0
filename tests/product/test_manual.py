"""The manual covers the product, and its links and examples work."""

import re
import shlex

import click
import pytest
from click.testing import CliRunner

import unioncat
from tests.conftest import ROOT
from unioncat.cli import main
from unioncat.endpoint.app import create_app
from unioncat.store.folder import Folder

PAGES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
MANUAL = "\n".join(PAGES.values())


def commands(group=main, words=()):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        yield " ".join((*words, name)), command
        if isinstance(command, click.Group):
            yield from commands(command, (*words, name))


COMMANDS = dict(commands())


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def calls(script):
    """The arguments of each line that runs unioncat, up to any pipe or redirection."""
    for line in script.replace("\\\n", " ").splitlines():
        if line.strip().startswith("unioncat ") and line.count("'") % 2 == 0:
            words = shlex.split(line, comments=True)[1:]
            yield words[: next((at for at, word in enumerate(words) if word in ("|", ">", "<", "&&", "&")), None)]


def assert_known(words):
    names = [name for name in COMMANDS if words[: name.count(" ") + 1] == name.split()]
    assert names, words
    flags = {flag for name in names for option in COMMANDS[name].params for flag in option.opts + option.secondary_opts}
    assert {word.split("=")[0] for word in words if word.startswith("--")} <= flags | {"--help"}, words


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_an_example_and_is_in_the_manual(name):
    command = COMMANDS[name]
    examples = list(calls(command.help))
    assert examples
    for words in examples:
        assert_known(words)
    assert name in MANUAL
    flags = (
        max(option.opts + option.secondary_opts, key=len)
        for option in command.params
        if isinstance(option, click.Option)
    )
    assert [flag for flag in flags if flag not in MANUAL and flag.replace("--no-", "--") not in MANUAL] == []


def test_every_route_is_in_the_manual(tmp_path):
    app = create_app(Folder(tmp_path))
    app.extensions["unioncat"].close()
    routes = {rule.rule.partition("<")[0].rstrip("/") for rule in app.url_map.iter_rules() if rule.endpoint != "static"}
    assert [route for route in routes if route not in MANUAL] == []


def test_the_python_page_lists_the_whole_api():
    page = PAGES[ROOT / "docs" / "python.md"]
    names = (*unioncat.__all__, *(name for name in vars(unioncat.Catalogue) if not name.startswith("_")))
    assert [name for name in names if f"`{name}" not in page] == []


def test_the_readme_lists_every_page():
    assert [
        path.name for path in ROOT.glob("docs/*.md") if f"(docs/{path.name})" not in PAGES[ROOT / "README.md"]
    ] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere_and_commands_exist(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", PAGES[page], flags=re.DOTALL)
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose):
        file, _, anchor = link.partition("#")
        target = (page.parent / file).resolve() if file else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[target], re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}, link
    for script in blocks(PAGES[page], "sh"):
        for words in calls(script):
            assert_known(words)


def test_the_examples_that_ask_get_answers_from_the_demo(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("UNIONCAT_CATALOGUE", raising=False)
    assert CliRunner().invoke(main, ["demo", "--no-serve"]).exit_code == 0
    scripts = (*blocks(MANUAL, "sh"), *(command.help for command in COMMANDS.values()))
    asking = [words for script in scripts for words in calls(script) if words[0] in ("query", "canned", "search")]
    asking += [["query", text] for text in blocks(MANUAL, "sparql") if not re.search(r"\$\w|SERVICE", text)]
    assert len(asking) > 10
    for words in asking:
        done = CliRunner().invoke(main, words)
        assert done.exit_code == 0, (words, done.output)
        assert len(done.stdout.splitlines()) > 1, words
    for script in blocks(PAGES[ROOT / "docs" / "python.md"], "python"):
        exec(script, {})
