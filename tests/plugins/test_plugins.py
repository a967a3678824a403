import math

import numpy as np
import pytest

import invsolve
from invsolve import registry

PLUGIN = '''\
import numpy as np
from invsolve import decision, define_model, derived, parameter


@define_model(
    "mine",
    parameters=[parameter("D", "demand", above=0, example=800), "A", parameter("h", default=2)],
    decisions=[decision("Q", "lot", low=1, high=1e6, unit="units")],
    results=[derived("T", lambda Q, D: Q / D)],
)
def TC(D, A, h, Q):
    """The textbook lot size."""
    return {"ordering": A * D / Q, "holding": h * Q / 2}
'''
SCENARIO = "model: mine\nparameters: {D: 900, A: 25}\n"
RETURN = 'return {"ordering": A * D / Q, "holding": h * Q / 2}'


@pytest.fixture(autouse=True)
def files(monkeypatch, tmp_path):
    monkeypatch.setattr(registry, "_registered", {})
    (tmp_path / "mine.py").write_text(PLUGIN)
    (tmp_path / "item.yaml").write_text(SCENARIO)


def test_solve(cli):
    answer = cli("solve", "item.yaml", "--plugin", "mine.py", "--format", "json").json
    assert answer["results"] == pytest.approx({"Q": 150, "TC": 300, "T": 1 / 6}, rel=1e-6)
    assert answer["costs"] == pytest.approx({"ordering": 150, "holding": 150}, rel=1e-6)


@pytest.mark.parametrize(
    "command",
    ["models", "models mine", "init mine", "sweep item.yaml", "batch items.csv --model mine"],
)
def test_every_command_takes_a_plugin_before_or_after_its_name(cli, tmp_path, command):
    (tmp_path / "items.csv").write_text("D,A\n900,25\n")
    before = cli("--plugin", "mine.py", *command.split())
    assert before.code == 0, before.err
    assert "textbook lot size" in before.out or "150" in before.out
    assert cli(*command.split(), "--plugin", "mine.py") == before


def test_its_template_runs(cli):
    template = cli("init", "mine", "--plugin", "mine.py").out
    run = cli("solve", "-", "--plugin", "mine.py", "--format", "json", stdin=template)
    assert run.json["results"]["Q"] == pytest.approx(math.sqrt(800), rel=1e-6)


def test_arrays_with_a_bad_item_and_an_answer_on_a_bound(tmp_path):
    invsolve.load_plugin(tmp_path / "mine.py")
    result = invsolve.solve("mine", {"D": [900, -1, 1e15], "A": 25})
    assert result.status.tolist() == ["ok", "invalid", "ok"]
    np.testing.assert_allclose(result["Q"], [150, np.nan, 1e6], rtol=1e-6)
    assert "upper bound" in result.item_warnings[2][0]


def test_a_fixed_policy_is_priced_or_refused(cli):
    run = cli("solve", "item.yaml", "--plugin", "mine.py", "--set", "Q=100", "--format", "json")
    assert run.json["results"]["TC"] == 325
    assert cli("solve", "item.yaml", "--plugin", "mine.py", "--set", "Q=0.5").code == 2


def test_no_finite_cost_is_no_optimum(cli, tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN.replace(RETURN, "return np.log(-Q)"))
    run = cli("solve", "item.yaml", "--plugin", "mine.py", "--format", "json")
    assert (run.code, run.json["status"]) == (1, "no-optimum")


@pytest.mark.parametrize(
    ("right", "wrong", "line", "words"),
    [
        (RETURN, "return A * D / Q +", 13, "SyntaxError"),
        (RETURN, "return A * D / q", 13, "NameError"),
        (RETURN, "return Q if Q > 1 else 0", 13, "np.where"),
        (RETURN, "return np.sum([A * D / Q, h * Q])", 5, "mixes the items"),
        (RETURN, "pass", 5, "not one real number"),
        (RETURN, "assert D[0] != 900\n    return Q", 13, "AssertionError"),
        ("TC(D, A, h, Q)", "TC(D, A, hh, Q)", 5, "Did you mean h?"),
        ("lambda Q, D: Q / D", "lambda Q, D: Q.nothing", 9, "AttributeError"),
        ("low=1,", "low=1e7,", 8, "the lower first"),
        ("high=1e6", "high=np.inf", 8, "finite"),
        ('"A",', '"A", "Q",', 5, "Q is taken"),
        ("example=800", "example=-1", 7, "above 0"),
        ("import numpy as np", "import nupmy", 1, "Install it"),
        ("import numpy as np", "raise SystemExit(0)", 1, "SystemExit"),
    ],
)
def test_an_error_points_to_the_plugins_own_line(cli, tmp_path, right, wrong, line, words):
    (tmp_path / "mine.py").write_text(PLUGIN.replace(right, wrong))
    run = cli("solve", "item.yaml", "--plugin", "mine.py")
    assert run.code == 2
    assert run.err.startswith(f"error: mine.py, line {line}: ")
    assert words in run.err


@pytest.mark.parametrize(
    ("source", "words"),
    [("x = 1", "defines no model"), (PLUGIN.replace("mine", "eoq"), "built-in")],
)
def test_a_plugin_must_add_a_model_of_its_own(cli, tmp_path, source, words):
    (tmp_path / "mine.py").write_text(source)
    run = cli("models", "--plugin", "mine.py")
    assert run.code == 2
    assert words in run.err


def test_what_a_plugin_prints_stays_out_of_the_result(cli, tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN.replace(RETURN, f"print('here')\n    {RETURN}"))
    assert cli("solve", "item.yaml", "--plugin", "mine.py", "--format", "json").json["results"]


@pytest.mark.parametrize(
    "text", [SCENARIO, SCENARIO + "plugin: mine.py\n", SCENARIO.replace("mine", "mine.py:TC")]
)
def test_a_scenario_cannot_load_code(cli, tmp_path, text):
    (tmp_path / "mine.py").write_text("open('ran', 'w')\n" + PLUGIN)
    assert cli("solve", "-", stdin=text).code == 2
    assert not (tmp_path / "ran").exists()


def install(monkeypatch, folder, module, source):
    (folder / f"{module}.py").write_text(source)
    info = folder / f"{module}-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {module}\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(f"[invsolve.models]\nmine = {module}:TC\n")
    monkeypatch.syspath_prepend(folder)


def test_an_installed_package_registers_a_model(cli, monkeypatch, tmp_path):
    install(monkeypatch, tmp_path, "sound_models", PLUGIN)
    assert "mine" in invsolve.model_names()
    answer = cli("solve", "item.yaml", "--format", "json").json
    assert answer["results"]["Q"] == pytest.approx(150, rel=1e-6)


def test_a_broken_package_is_blamed_and_hides_no_other_model(cli, monkeypatch, tmp_path):
    install(monkeypatch, tmp_path, "broken_models", "\n1 / 0\n")
    assert "broken_models.py, line 2: ZeroDivisionError" in cli("solve", "item.yaml").err
    listing = cli("models")
    assert listing.code == 0
    assert "epq" in listing.out
    assert "cannot be loaded" in listing.err
