"""The package as a whole: its imports, its layers and its README."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest
import sage.all

import sage_motzkin

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "sage_motzkin"
#: From the bottom up. A module imports from its own part and from lower layers.
LAYERS = [
    {"rings", "pickling", "limits", "steps", "progress", "interrupts"},
    {"arguments", "series", "balls"},
    {"engine", "weights", "drawing"},
    {"counting", "views"},
    {"jacobi", "congruences"},
    {"kernel"},
    {"paths"},
    {"birth_death", "recognition", "bfile", "sweeps"},
    {"cli"},
    {"__init__", "__main__"},
]


@pytest.mark.parametrize("path", sorted(PACKAGE.rglob("*.py")), ids=lambda p: p.name)
def test_imports_point_down(path):
    rank = {part: i for i, layer in enumerate(LAYERS) for part in layer}
    own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    assert own in rank
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, (ast.Import, ast.ImportFrom)):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for top, *parts in ((prefix + alias.name).split(".") for alias in node.names):
                if top == "sage_motzkin":
                    assert parts[0] == own or rank[parts[0]] < rank[own]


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
