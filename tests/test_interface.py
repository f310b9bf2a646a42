"""The public names, their signatures and their documentation."""

import inspect
import re
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest

import sage_motzkin

ROOT = Path(__file__).parent.parent


@cache
def public():
    """Return the exported names and the public methods, also of what the reference says they return."""
    owners = {name: getattr(sage_motzkin, name) for name in sage_motzkin.__all__}
    reference = (ROOT / "docs" / "reference.rst").read_text("utf-8")
    for module, name in re.findall(r":: (sage_motzkin\.[\w.]+)\.(\w+)\(\)", reference):
        owners[name] = getattr(import_module(module), name)
    found = {name: owners[name] for name in sage_motzkin.__all__}
    for name, owner in owners.items():
        for base in reversed(getattr(owner, "__mro__", ())):
            for key, value in (
                vars(base).items() if base.__module__.startswith("sage_motzkin") else ()
            ):
                if callable(value) and (key == "__call__" or not key.startswith(("_", "Element"))):
                    found[f"{name}.{key}"] = getattr(owner, key)
    return found


def signature(name):
    thing = public()[name]
    if inspect.isclass(thing):
        thing = vars(thing).get("__new__") or thing.__init__
    parameters = inspect.signature(getattr(thing, "f", thing)).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name not in ("self", "cls")]
    return f"{name}{inspect.Signature(bare)}"


def listed(name):
    return (ROOT / "tests" / "fixtures" / name).read_text("utf-8").splitlines()


def test_the_signatures_are_the_listed_ones():
    assert [*map(signature, sorted(public()))] == listed("signatures.txt")


RELEASED = {
    line for release in ("0.1", "0.2", "0.3") for line in listed(f"{release}-signatures.txt")
}


@pytest.mark.parametrize("line", sorted(RELEASED))
def test_a_released_signature_is_only_widened(line):
    """New parameters come last and have defaults."""
    old = line.removesuffix(")")
    now = signature(line.partition("(")[0]).removesuffix(")")
    added = now.removeprefix(old).strip(", ")
    assert now.startswith(old) and all("=" in x or x[0] == "*" for x in added.split(", ") if x)


@pytest.mark.parametrize("name", sorted(public()))
def test_every_public_name_has_an_example(name):
    assert "sage: " in public()[name].__doc__


def test_the_reference_has_every_exported_name():
    reference = (ROOT / "docs" / "reference.rst").read_text("utf-8")
    assert set(re.findall(r"auto\w+:: (\w+)\n", reference)) == set(sage_motzkin.__all__)


def test_every_call_in_the_table_of_the_paper_runs():
    page = (ROOT / "docs" / "paper.rst").read_text("utf-8")
    names = {}
    exec("\n".join(re.findall(r"sage: (.*)", page)), names)
    calls = re.findall(r"``(.*?)``", page[page.index("list-table") : page.index("Slips in")])
    assert len(calls) > 50 and all(repr(eval(call, names)) for call in calls)


@pytest.mark.parametrize("name", sorted(public()))
def test_every_argument_is_explained(name):
    if name == "NotKnown":  # it has the constructor of Python's exceptions
        assert "__init__" not in vars(public()[name])
        return
    arguments = re.findall(r"(?:\(|, )\*{0,2}(\w+)", signature(name))
    text = public()[name].__doc__.partition("EXAMPLES")[0]
    assert [x for x in arguments if f"``{x}``" not in text and x != "positional"] == []
