"""The package as a whole: its imports, its layers and its README."""

import ast
import re
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest
import sage.all

import sage_motzkin

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "sage_motzkin"
#: From the bottom up. A module imports from its own part and from lower layers.
LAYERS = [
    {"_support"},
    {"formulas", "engine", "drawing"},
    {"weights"},
    {"series"},
    {"equations"},
    {"counting"},
    {"jacobi"},
    {"spectral"},
    {"kernel"},
    {"sequences"},
    {"definitions", "guessing"},
    {"proofs"},
    {"hankel"},
    {"objects"},
    {"paths"},
    {"birth_death", "recognition", "bfile", "sweeps"},
    {"sequence_object"},
    {"cli"},
    {"__init__", "__main__"},
]
#: All the imports of our own modules that stand inside a method or serve annotations alone.
LATE_IMPORTS = {
    ("objects.questions", "objects.continued_fraction"),
    ("objects.questions", "sequence_object.combinatorial_sequence"),
    ("weights.step", "weights.affine"),
}
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for path in sorted(PACKAGE.rglob("*.py"))
}


def imported(nodes):
    """Yield the modules of the package that these statements import."""
    for node in nodes:
        if isinstance(node, (ast.Import, ast.ImportFrom)):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for top, _, name in ((prefix + alias.name).partition(".") for alias in node.names):
                if top == "sage_motzkin":
                    yield name if name in MODULES else name.rpartition(".")[0]


@pytest.mark.parametrize("module", MODULES)
def test_imports_point_down(module):
    rank = {part: i for i, layer in enumerate(LAYERS) for part in layer}
    own = module.partition(".")[0]
    assert own in rank
    for part in (name.partition(".")[0] for name in imported(MODULES[module].body)):
        assert part == own or rank[part] < rank[own]


def test_imports_have_no_cycle():
    graph = {module: set(imported(tree.body)) for module, tree in MODULES.items()}
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)


def test_the_late_imports_are_listed():
    inner = {m: [n for n in ast.walk(tree) if n not in tree.body] for m, tree in MODULES.items()}
    assert {(m, name) for m in MODULES for name in imported(inner[m])} == LATE_IMPORTS


def test_star_import_hides_nothing_of_sage():
    assert not set(sage_motzkin.__all__) & set(dir(sage.all))


def test_the_readme_examples(tmp_path):
    """Sage's doctester skips Markdown, so it gets the examples in a file that it reads."""
    blocks = re.findall(r"```\n(sage: .*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
    examples = "".join(blocks)
    (tmp_path / "readme.py").write_text(f'r"""\n{examples}"""\n', encoding="utf-8")
    command = [sys.executable, "-m", "sage.doctest", "--force-lib", "readme.py"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
    assert int(re.search(r"\[(\d+) tests", result.stdout)[1]) == examples.count("sage: ")


@pytest.mark.parametrize(
    ("owners", "private"),
    [
        (("weights.",), {"_triple", "_recipe", "_derive", "_plain_recipe", "_index"}),
        (("formulas.",), {"head", "later", "original", "pieces"}),
    ],
)
def test_no_other_part_looks_inside(owners, private):
    for module, tree in MODULES.items():
        read = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        assert module.startswith(owners) or not read & private, module


def test_files_are_easy_to_find():
    files = [Path(*module.split(".")) for module in MODULES]
    names = Counter(file.name for file in files if file.name != "__init__")
    folders = Counter(file.parent for file in files if file.parts[0] != "_support")
    assert max(names.values()) == 1 and max(folders.values()) <= 15


def test_an_old_sage_gets_one_clear_message():
    script = "import sage.version; sage.version.version = '10.5'; import sage_motzkin"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "ImportError: sage_motzkin needs SageMath or passagemath 10.6" in result.stderr
