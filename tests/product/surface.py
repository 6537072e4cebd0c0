"""Lists the public surface, one fact a line. `python -m tests.product.surface` adds new facts to surface.txt."""

import inspect
import json
import re
import tempfile
from pathlib import Path

import click
import pyoxigraph
from click.testing import CliRunner

import unioncat
from unioncat.cli import main
from unioncat.endpoint.app import create_app
from unioncat.store.folder import Folder

RECORD = Path(__file__).with_name("surface.txt")
BOOK = '<record><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">{0}</controlfield><datafield tag="245" ind1="0" ind2="0"><subfield code="a">{0}</subfield></datafield></record>'  # noqa: E501
ONE_GOOD_ONE_BAD = f"<collection>{BOOK.format('Herons')}<record><leader>bad</leader></record></collection>"
ASK = "ASK { ?m dc:title ?title }"

# Calls whose answers give the JSON keys, in an order that leaves something for each to show.
JSON_COMMANDS = """
load riverside {export}
status
status riverside
check
search gallimard
search rowling --fold
library list
library tokens
library loads riverside
library set-aside riverside
library quality riverside
review keep-apart riverside:r001 montclair:m001
review list
review explain riverside:r001 montclair:m001
review decisions
review proposals
review show 1
review refuse 1
library undo riverside
"""
JSON_REQUESTS = """
POST /libraries/riverside/loads?wait=60
POST /libraries/riverside/proposals
GET /libraries/riverside/loads
GET /libraries/riverside/loads/latest
GET /libraries/riverside/loads/latest/set-aside
GET /libraries/riverside/records
GET /libraries/riverside/quality
GET /libraries/riverside/proposals
GET /libraries/riverside/proposals/1
GET /health
GET /dumps
GET /queries
GET /queries/by-isbn
GET /search?q=gallimard
GET /search?q=rowling&fold=true
GET /search?q=galimard
GET /sparql?query={ask}&explain=true
GET /sparql?query=ASK
GET /reconcile
GET /reconcile?queries={batch}
GET /reconcile/suggest/entity?prefix=row
GET /reconcile/suggest/type?prefix=p
GET /reconcile/suggest/property?prefix=t
"""


def commands(group=main, words=()):
    """Every command and subcommand, by its words."""
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        yield " ".join((*words, name)), command
        if isinstance(command, click.Group):
            yield from commands(command, (*words, name))


def command_facts():
    for words, command in [("", main), *commands()]:
        name = f"command unioncat {words}".strip()
        yield name
        arguments = [each for each in command.params if isinstance(each, click.Argument)]
        options = [each for each in command.params if isinstance(each, click.Option)]
        for place, argument in enumerate(arguments, 1):
            yield f"{name}: argument {place}"
            yield from [f"{name}: argument {place} is optional"] * (not argument.required)
            yield from [f"{name}: argument {place} repeats"] * (argument.nargs == -1)
        for option in options:
            for flag in option.opts + option.secondary_opts:
                yield f"{name}: {flag}{'' if option.is_flag else ' VALUE'}"
                yield from (f"{name}: {flag} {choice}" for choice in getattr(option.type, "choices", ()))
                yield from [f"{name}: {flag} repeats"] * option.multiple
                yield from [f"{name}: {flag} from ${option.envvar}"] * bool(option.envvar)
        # A line for each number of arguments that is enough, so one goes when a command comes to require more.
        for enough in range(sum(each.required for each in arguments), len(arguments) + 1):
            needed = [f"{enough} arguments", *(o.opts[0] for o in options if o.required)]
            yield f"{name}: requires {', '.join(needed)}"


def python_facts():
    for name in unioncat.__all__:
        yield f"python {name}"
    yield from (f"python LoadReport.{name}" for name in dir(unioncat.LoadReport("")) if not name.startswith("_"))
    for name, member in vars(unioncat.Catalogue).items():
        if name.startswith("_") and name != "__init__":
            continue
        yield (head := f"python Catalogue.{name}")
        if inspect.isfunction(member):
            parameters = list(inspect.signature(member).parameters.values())[1:]
            for place, each in enumerate(parameters, 1):
                where = "" if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) else f" in place {place}"
                yield f"{head}: {each.replace(annotation=each.empty)}{where}"
            single = (each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD))
            yield f"{head}: requires {', '.join(e.name for e in single if e.default is e.empty) or 'nothing'}"


def keys(value, path=""):
    """The path of every key in a JSON value, as `hits[].title`."""
    if isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            yield (inner := f"{path}.{key}".lstrip("."))
            # Which findings of a quality report have examples depends on the records.
            yield from keys(item, "*.examples" if key == "examples" else inner)


def route_facts(app, token):
    for rule in app.url_map.iter_rules():
        path = re.sub(r"<[^>]*>", "{}", rule.rule)
        yield from (f"route {method} {path}" for method in rule.methods - {"HEAD", "OPTIONS"})
    client = app.test_client()
    for path, operations in client.get("/openapi.json").json["paths"].items():
        for method, operation in operations.items():
            parameters = operation if method == "parameters" else operation.get("parameters", ())
            head = f"route {method.upper().replace('PARAMETERS', 'ANY')} {re.sub(r'{[^}]*}', '{}', path)}"
            for each in (each for each in parameters if each.get("in") == "query"):
                yield f"{head}: {each['name']}="
                yield from (f"{head}: {each['name']}={value}" for value in each.get("schema", {}).get("enum", ()))
    headers = {"Accept": "application/json", "Authorization": f"Bearer {token}"}
    batch = json.dumps({"q": {"query": "Rowling, J. K."}})
    for line in JSON_REQUESTS.strip().splitlines():
        method, address = line.split()
        body = None if method == "GET" else ONE_GOOD_ONE_BAD if "loads" in address else BOOK.format("Tides")
        answer = client.open(address.format(ask=ASK, batch=batch), method=method, headers=headers, data=body)
        yield f"json {line}: status {answer.status_code}"
        yield from (f"json {line}: {key}" for key in keys(answer.json))


def canned_facts(run):
    for query in json.loads(run("canned", "--format", "json")):
        name, parameters = query["name"], query["parameters"]
        required = [each for each in parameters if each["required"]]
        yield f"canned {name}: requires {', '.join(each['name'] for each in required) or 'nothing'}"
        yield from (f"canned {name}: parameter {each['name']} ({each['type']})" for each in parameters)
        given = (f"{each['name']}={each['example'] or 'urn:example:none'}" for each in required)
        columns = run("canned", name, *given, "--format", "csv").splitlines()[0].split(",")
        yield from (f"canned {name}: column {place} is {column}" for place, column in enumerate(columns, 1))


def term_facts(run):
    """Every class and property that the ontology speaks of, and every one that the sample records use."""
    query = """SELECT DISTINCT ?term {
        { ?term a ?kind FILTER(STRSTARTS(STR(?kind), STR(owl:)) || CONTAINS(STR(?term), "w3id.org/unioncat/")) }
        UNION { ?s ?term ?o } UNION { ?s a ?term }
        UNION { VALUES ?link { owl:equivalentProperty owl:equivalentClass owl:inverseOf
                               rdfs:subPropertyOf rdfs:subClassOf }
                { ?term ?link ?o } UNION { ?s ?link ?term } }
        FILTER(isIRI(?term)) }"""
    answer = run("query", query, "--no-rewrite", "--format", "json")
    rows = pyoxigraph.parse_query_results(answer, pyoxigraph.QueryResultsFormat.JSON)
    yield from (f"term {row['term'].value}" for row in rows)


def facts(folder):
    """All that is true of the installed unioncat. It makes a catalogue in the folder."""
    path, export = folder / "catalogue", folder / "export.xml"
    export.write_text(ONE_GOOD_ONE_BAD.replace("Herons", "Egrets"))

    def run(*words):
        done = CliRunner().invoke(main, ["--catalogue", str(path), *words], catch_exceptions=False)
        assert done.exit_code == 0, (words, done.output)
        return done.stdout

    run("demo", "--no-serve")
    found = {*command_facts(), *python_facts(), *canned_facts(run), *term_facts(run)}
    app = create_app(Folder(path))
    try:
        found |= set(route_facts(app, run("library", "token", "riverside").strip()))
    finally:
        app.extensions["unioncat"].close()
    for line in JSON_COMMANDS.strip().splitlines():
        answer = json.loads(run(*(word.format(export=export) for word in line.split()), "--json"))
        found |= {f"json unioncat {line}: {key}" for key in keys(answer)}
    return found


def recorded():
    return set(RECORD.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        before, now = recorded(), facts(Path(scratch))
    RECORD.write_text("".join(f"{line}\n" for line in sorted(before | now)), encoding="utf-8")
    print(f"{len(now - before)} added", *(f"no longer true: {line}" for line in sorted(before - now)), sep="\n")
