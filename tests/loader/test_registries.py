"""Every registered format names a module with the functions that its protocol asks for."""

import inspect
from importlib import import_module

import pytest

from unioncat.loader import writers
from unioncat.loader.readers import protocol, registry

MODULES = [
    *((f"readers.{form.module}", protocol.Reader) for form in registry.READERS.values()),
    *((f"readers.{schema.module}", protocol.SchemaReader) for schema in registry.XML_SCHEMAS.values()),
    *((f"writers.{name}", writers.Writer) for name in sorted({form.writer for form in writers.FORMATS.values()})),
]


@pytest.mark.parametrize(("name", "wanted"), MODULES)
def test_a_registered_module_follows_its_protocol(name, wanted):
    module = import_module(f"unioncat.loader.{name}")
    functions = {key: value for key, value in vars(wanted).items() if not key.startswith("_")}
    assert functions
    for key, function in functions.items():
        assert len(inspect.signature(getattr(module, key)).parameters) == function.__code__.co_argcount - 1
