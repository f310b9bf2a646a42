import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

EXAMPLES = Path(__file__).parent.parent / "examples"
#: What each script must print, and the number of files that it writes.
EXPECTED = {
    "congruences": ("c = 1: mod 3: period 13; mod 5: period 781; mod 7: period 137257\n", 0),
    "demo": ("[1, 1, 5, 17, 97", 0),
    "from_oeis": ("a(n + 1) = W(n) with up(k) = k + 1, level(k) = k + 1, down(k) = k + 2", 1),
    "paper": ("Wrote 8 figures", 8),
    "size_a_queue": ("11 agents are enough", 0),
}


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_the_script_runs_in_a_fresh_python(script, tmp_path):
    result = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    words, files = EXPECTED[script.stem]
    assert result.returncode == 0, result.stderr
    assert words in result.stdout and "FAILS" not in result.stdout
    assert len(list(tmp_path.iterdir())) == files


def test_the_notebook_shows_what_it_computes(tmp_path, monkeypatch):
    def formulas():
        outputs = [out["data"] for cell in notebook.cells for out in cell.get("outputs", [])]
        return [data.get("text/latex", "image/png" in data) for data in outputs]

    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
    notebook = nbformat.read(EXAMPLES / "tour.ipynb", as_version=4)
    stored = formulas()
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    assert formulas() == stored and r"\cfrac" in stored[3]
