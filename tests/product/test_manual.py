"""The manual covers the product, and its links and examples work."""

import inspect
import re
import shlex
import shutil

import click
import pytest
from click.testing import CliRunner

import unioncat
from tests.conftest import ROOT
from tests.product import command_reference
from tests.product.surface import commands
from unioncat.cli import main
from unioncat.endpoint.app import create_app
from unioncat.ontology.namespaces import PREFIXES
from unioncat.store.folder import Folder

PAGES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
# The generated reference names every command and flag, so it does not count as documenting one.
WRITTEN = [text for path, text in PAGES.items() if path != command_reference.PAGE]
MANUAL = "\n".join(WRITTEN)
COMMANDS = dict(commands())
PYTHON_PAGE = PAGES[ROOT / "docs" / "python.md"]
EVERYWHERE = ("--catalogue", "--json")


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def code(text):
    """What a page sets as code, in blocks or inline. A word in a sentence documents nothing."""
    return "\n".join(block or inline for block, inline in re.findall(r"(?s)```\w*\n(.*?)```|`([^`]+)`", text))


def mentions(text, name):
    """Whether the name is there whole: `--to` is not in `--token`, nor `/search` in `/search/advanced`."""
    return bool(re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-]|/\w)", text))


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
    # A subcommand may stand in a table under its group, as `library undo`.
    pages = [text for text in map(code, WRITTEN) if mentions(text, name if " " in name else f"unioncat {name}")]
    assert pages, f"no page shows `unioncat {name}`"
    options = [each.opts + each.secondary_opts for each in command.params if isinstance(each, click.Option)]
    unshown = [flags for flags in options if not any(mentions(text, flag) for text in pages for flag in flags)]
    assert [flags for flags in unshown if flags[0] not in EVERYWHERE] == [], "not on any page that shows the command"


def test_the_flags_that_commands_share_are_in_the_manual():
    assert [flag for flag in EVERYWHERE if not mentions(code(MANUAL), flag)] == []


def test_the_reference_of_commands_is_current():
    assert PAGES[command_reference.PAGE] == command_reference.reference(), f"run `{command_reference.COMMAND}`"


def test_every_route_is_in_the_manual(tmp_path):
    app = create_app(Folder(tmp_path))
    app.extensions["unioncat"].close()
    shown = code(MANUAL)
    absent = []
    for rule in app.url_map.iter_rules():
        path = "[^\\s?]+".join(map(re.escape, re.split("<[^>]*>", rule.rule)))
        if rule.endpoint != "static" and not re.search(
            rf"(?:(?<![\w/.])|(?<=\d)|(?<=\.org)){path}(?![\w-]|/\w)", shown
        ):
            absent.append(rule.rule)
    assert absent == []


def test_the_python_page_lists_the_whole_api():
    rows = dict(re.findall(r"^\| `(\w+)([^`]*)`", PYTHON_PAGE, re.MULTILINE))
    members = {name: member for name, member in vars(unioncat.Catalogue).items() if not name.startswith("_")}
    assert set(rows) == {*unioncat.__all__, *members}
    for name, member in members.items():
        if inspect.isfunction(member):
            parameters = [each.replace(annotation=each.empty) for each in inspect.signature(member).parameters.values()]
            assert rows[name].replace('"', "'") == str(inspect.Signature(parameters[1:])).replace(" /,", "")


def test_the_ontology_page_lists_every_prefix():
    assert [prefix for prefix in PREFIXES if f"`{prefix}`" not in PAGES[ROOT / "docs" / "ontology.md"]] == []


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
        assert target.is_relative_to(page.parent), f"the site has only what is in docs/: {link}"
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[target], re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}, link
    for script in blocks(PAGES[page], "sh"):
        for words in calls(script):
            assert_known(words)


@pytest.fixture
def beside_the_demo(demo_catalogue, tmp_path, monkeypatch):
    shutil.copytree(demo_catalogue.path, tmp_path / "catalogue")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("UNIONCAT_CATALOGUE", raising=False)


def test_the_examples_that_ask_get_answers_from_the_demo(beside_the_demo):
    scripts = (*blocks(MANUAL, "sh"), *(command.help for command in COMMANDS.values()))
    asking = [words for script in scripts for words in calls(script) if words[0] in ("query", "canned", "search")]
    asking += [["query", text] for text in blocks(MANUAL, "sparql") if not re.search(r"\$\w|SERVICE", text)]
    assert len(asking) > 10
    for words in asking:
        done = CliRunner().invoke(main, words)
        assert done.exit_code == 0, (words, done.output)
        assert len(done.stdout.splitlines()) > 1, words


def test_the_python_examples_run_and_find_something(beside_the_demo, capsys):
    names = {}
    for script in blocks(PYTHON_PAGE, "python"):
        assert "except" not in script, "an example must not hide its own failure"
        exec(script, names)
        printed = capsys.readouterr().out.splitlines()
        assert len(printed) >= script.count("print(") > 0
        assert not [line for line in printed if re.match(r"(None|0|\[\])( |$)", line)]
    assert names["report"].added > 0
