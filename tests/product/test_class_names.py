import re
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGES = ("app", "common", "consortium", "endpoint", "loader", "ontology", "queries", "store")


def test_no_public_class_name_means_two_things():
    modules = defaultdict(list)
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for name in re.findall(r"^class ([A-Z]\w*)", path.read_text(encoding="utf-8"), re.MULTILINE):
            modules[name].append(path.relative_to(ROOT).as_posix())
    assert modules["Catalogue"] == ["app/catalogue.py"]
    assert {name: paths for name, paths in modules.items() if len(paths) > 1} == {}
