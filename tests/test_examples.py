import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parent.parent / "examples"
#: What each script must print, and the number of files that it writes.
EXPECTED = {
    "congruences": ("c = 1: mod 3: period 13; mod 5: period 781; mod 7: period 137257\n", 0),
    "demo": ("[1, 1, 5, 17, 97", 0),
    "from_oeis": ("a(n + 1) = W(n) with up(k) = k + 1, level(k) = k + 1, down(k) = k + 2", 1),
    "paper": ("Wrote 8 figures", 8),
    "quadrature": ("error below 1e-25: True", 0),
    "size_a_queue": ("Without abandonment: 14 agents", 0),
}


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_the_script_runs_in_a_fresh_python(script, tmp_path):
    result = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    words, files = EXPECTED[script.stem]
    assert result.returncode == 0, result.stderr
    assert words in result.stdout and "FAILS" not in result.stdout
    assert len(list(tmp_path.iterdir())) == files


def formulas(path):
    cells = json.loads(path.read_text("utf-8"))["cells"]
    outputs = [out["data"] for cell in cells for out in cell.get("outputs", []) if "data" in out]
    return ["".join(data.get("text/latex", sorted(data))) for data in outputs]


def test_the_notebook_shows_what_it_computes(tmp_path, monkeypatch):
    """It runs in another process, since the client would replace Sage's handler for Ctrl-C."""
    scripts = Path(sys.executable).parent
    monkeypatch.setenv("PATH", str(scripts), prepend=":")
    shutil.copy(EXAMPLES / "tour.ipynb", tmp_path)
    command = [scripts / "jupyter-execute", "--output", "run", "tour.ipynb"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    computed = formulas(tmp_path / "run.ipynb")
    assert computed == formulas(EXAMPLES / "tour.ipynb") and r"\cfrac" in computed[3]
