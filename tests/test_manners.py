"""What Sage's users expect of every object."""

import re

import pytest
from sage.all import GF, RBF, TestSuite, factorial, latex

from sage_motzkin import BirthDeathProcess, JacobiFraction, StepWeights, WeightedMotzkinPaths
from sage_motzkin.counting import totals

M = WeightedMotzkinPaths(StepWeights("k + 1", 1, "k + 3"))
RULES = [
    M.weights(),
    StepWeights(0, 2, 0),
    StepWeights("k + 1", 0, 1),
    StepWeights("2 - k", "k", 1),
    StepWeights("k + 1", "2k + 1", "k + 1"),
    StepWeights("[k+1]_q", "min(k, 2)", "1/(k + 1)"),
    StepWeights([1, 2], [3, 4], factorial),
    StepWeights(1, "k", 2).change_ring(GF(5)),
    StepWeights(RBF(1) / 3, 1, 1),
]


@pytest.mark.parametrize(
    "plot",
    [
        M.plot,
        M.shifted_floor().plot,
        M("UHD").plot,
        M.subset(3).colored().first().plot,
        JacobiFraction(0, 1).measure().plot,
        lambda **options: BirthDeathProcess(1, 2).plot(1, **options),
        lambda **options: BirthDeathProcess(1, 2).plot((0, 1), states=[0], **options),
    ],
)
def test_every_plot_takes_the_usual_options(plot, tmp_path):
    picture = plot(figsize=[3, 2], color="green", title="A title")
    assert picture._extra_kwds["figsize"] == [3, 2] and picture._extra_kwds["title"] == "A title"
    assert any("green" in primitive.options().values() for primitive in picture)
    picture.save(str(tmp_path / "picture.png"))
    with pytest.raises(TypeError, match="colour"):
        plot(colour="green")


@pytest.mark.parametrize("w", RULES, ids=str)
def test_the_suites_pass(w):
    paths = WeightedMotzkinPaths(w)
    for thing in (w, paths.subset(3), paths.jacobi_fraction()):
        TestSuite(thing).run(raise_on_failure=True)
    paths._test_continued_fraction()
    paths._test_recurrence()


def test_the_suites_notice_a_wrong_count(monkeypatch):
    column = totals.column
    monkeypatch.setattr(totals, "column", lambda *a, **k: [x + 1 for x in column(*a, **k)])
    J, paths = JacobiFraction(1, 2), WeightedMotzkinPaths()
    for check in (J._test_orthogonality, J._test_hankel_determinants, paths._test_recurrence):
        with pytest.raises(AssertionError):
            check()


@pytest.mark.parametrize("w", RULES[:6], ids=str)
def test_no_latex_has_the_denominator_1(w):
    paths, shown = WeightedMotzkinPaths(w), []
    for name in (
        "jacobi_fraction",
        "hypergeometric_quotient",
        "recurrence",
        "asymptotics",
        "weights",
    ):
        try:
            shown.append(latex(getattr(paths, name)()))
        except ValueError:
            continue
    shown.append(latex(paths.jacobi_fraction().convergent(1)))
    assert len(shown) > 3 and not re.search(r"frac\{.*\}\{1\}", " ".join(shown))


def test_a_long_path_has_its_length_on_the_axis():
    picture = WeightedMotzkinPaths()("H" * 10**6).plot()
    [axes] = picture.matplotlib(tick_formatter=picture._extra_kwds["tick_formatter"]).axes
    assert "1,000,000" in [label.get_text() for label in axes.get_xticklabels()]


def test_a_flag_in_place_of_a_height_gets_a_warning():
    with pytest.warns(UserWarning, match="closed_form=True"):
        assert M.ordinary_series(True)[:5] == M.ordinary_series(1)[:5]
