import json
import re
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor

import requests
import yaml

from tests.catalogues import Shelf, book
from tests.conftest import ROOT
from tests.serving import eventually, is_running, serving, workers_of
from unioncat.commands import serve
from unioncat.ontology.namespaces import PREFIXES

COUNT = "SELECT (COUNT(*) AS ?n) { ?m a uc:Manifestation }"


def test_a_server_follows_the_catalogue_from_empty_to_damaged_and_mended(tmp_path):
    shelf = Shelf(tmp_path)
    shelf.path.mkdir()
    with serving(shelf.path) as server:
        assert "unioncat load" in server.get("/health").json()["error"]

        shelf.load("north", book("1", "Salt and stone"))
        assert server.rows(COUNT) == [{"n": "1"}]
        tag = server.get("/sparql", query=COUNT).headers["ETag"]

        shelf.load("north", book("2", "Harbour lights", year=2001))
        assert server.get("/sparql", {"If-None-Match": tag}, query=COUNT).status_code == 200
        assert server.rows(COUNT) == [{"n": "2"}]
        assert len(server.get("/queries/years").json()) == 2
        assert server.get("/health").json()["generation"] == shelf.generation
        eventually(lambda: len(list(shelf.folder.generations.iterdir())) == 1)

        shelf.folder.ontology.mkdir(exist_ok=True)
        added = shelf.folder.ontology / "mine.ttl"
        added.write_text("nonsense")
        assert server.get("/health").json()["error"].startswith("ontology/mine.ttl, line 1")
        added.write_text(f"<urn:example:name> <{PREFIXES['owl']}equivalentProperty> <{PREFIXES['uc']}title> .")
        assert len(server.rows("SELECT ?t { ?m <urn:example:name> ?t }")) == 2

        for table in shelf.folder.generations.glob("*/graph/*.sst"):
            table.unlink()
        damaged = server.get("/health")
        assert damaged.status_code == 503
        assert "unioncat rebuild" in damaged.json()["error"]
        assert shelf.run("rebuild").exit_code == 0
        assert server.get("/health").status_code == 200
        assert server.rows(COUNT) == [{"n": "2"}]


def test_sigterm_lets_a_running_query_end(spare):
    slow = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
    with serving(spare.path, "--query-timeout", 1) as server, ThreadPoolExecutor() as threads:
        server.rows(COUNT)
        running = threads.submit(requests.get, server.url + "/sparql", params={"query": slow}, timeout=60)
        eventually(lambda: "unioncat_query_workers_busy 1" in server.get("/metrics").text)
        workers = workers_of(server)
        assert server.stop() == 0
        assert running.result().status_code == 504
        assert not any(map(is_running, workers))
        assert server.log()[-1]["message"] == "stopped"


def test_under_a_path_behind_a_proxy(spare):
    with serving(spare.path, "--proxies", 1, env={"UNIONCAT_URL_PATH": "/union/"}) as server:
        forwarded = {"X-Forwarded-Proto": "https", "X-Forwarded-Host": "example.org"}
        assert server.url.endswith("/union")
        for url in (server.url, server.url.removesuffix("/union")):
            answer = server.session.get(url + "/queries/by-year?year=2004&limit=1", headers=forwarded)
            assert answer.links["next"]["url"] == "https://example.org/union/queries/by-year?year=2004&limit=1&offset=1"


def test_forwarded_headers_are_not_trusted_by_default(server):
    assert server.get("/openapi.json", {"X-Forwarded-Host": "example.org"}).json()["servers"] == [{"url": server.url}]


def test_requests_are_logged_and_counted_without_their_words(server):
    assert server.get("/queries/no-such", title="private").status_code == 404
    [line] = eventually(lambda: [line for line in server.log() if line.get("path") == "/queries/no-such"])
    assert (line["level"], line["method"], line["status"]) == ("info", "GET", 404)
    assert "private" not in server.log_path.read_text()
    assert 'unioncat_http_requests_total{route="/queries/<name>",status="404"}' in server.get("/metrics").text


def test_a_port_in_use_or_a_wrong_folder_is_explained(server, shelf, tmp_path):
    command = [
        sys.executable,
        "-m",
        "unioncat",
        "serve",
        "--catalogue",
        shelf.path,
        "--port",
        server.url.split(":")[-1],
    ]
    taken = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (taken.returncode, taken.stderr.count("\n")) == (1, 1)
    assert "in use" in taken.stderr
    assert "there is no catalogue" in Shelf(tmp_path).run("serve").stderr


def test_the_images_health_check_tells_a_sound_server(server):
    check = json.loads(re.search(r"HEALTHCHECK.*?CMD (\[.*?\])\n", (ROOT / "Dockerfile").read_text(), re.DOTALL)[1])
    port = server.url.split(":")[-1]
    assert subprocess.run([sys.executable, *check[1:]], env={"UNIONCAT_PORT": port}, timeout=60).returncode == 0


def test_the_image_and_compose_file_fit_the_program():
    dockerfile = (ROOT / "Dockerfile").read_text()
    settings = dict(re.findall(r"(UNIONCAT_\w+)=(\S+)", dockerfile))
    assert set(settings) <= {"UNIONCAT_CATALOGUE", *(option.envvar for option in serve.command.params)}
    assert re.findall(r"^USER (\S+)", dockerfile, re.MULTILINE) == re.findall(r"--uid ([1-9]\d*)", dockerfile)

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = {*project["tool"]["setuptools"]["package-dir"].values(), "pyproject.toml", "README.md", "constraints.txt"}
    assert needed <= set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))

    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    assert len({service["image"] for service in services.values()}) == 1
    assert [name for name, service in services.items() if "build" in service] == ["server"]
    for_users = {name for name, needs in project["project"]["optional-dependencies"].items() if needs} - {
        "dev",
        "bench",
        "docs",
    }
    assert set(re.search(r'pip install .*"\.\[(.*)\]"', dockerfile)[1].split(",")) == for_users
    for name in ("server", "loader"):
        assert f"catalogue:{settings['UNIONCAT_CATALOGUE']}" in services[name]["volumes"]
        assert (ROOT / "app" / "commands" / f"{services[name]['command'][0]}.py").is_file()
    assert services["server"]["ports"][0].endswith(":" + settings["UNIONCAT_PORT"])
