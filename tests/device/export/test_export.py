import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from slowfade.aging.caveats import years_text
from slowfade.device.controllers.policy.lookup import fixed_point
from slowfade.device.export.export import export
from slowfade.device.folder import save_design
from slowfade.device.simulation.controller import ONE
from slowfade.errors import InputError
from slowfade.model.system import Policy


def test_rounding_keeps_every_choice_and_the_sum(solved):
    model = solved.policy.model
    exact = np.random.default_rng(0).random(model.problem.pairs) ** 30
    exact /= model.problem.by_state(exact)[model.problem.state]
    counts = fixed_point(Policy(model, exact))
    assert exact.min() < 1e-9
    assert counts.min() == 1
    assert set(model.problem.by_state(counts)) == {ONE}
    assert counts / ONE == pytest.approx(exact, abs=1 / ONE)


def test_the_rounded_policy_is_evaluated_against_its_bounds(solved):
    found = export(solved, "c").check
    assert found.passed
    assert found.objective != solved.objective
    assert found.objective == pytest.approx(solved.objective, rel=1e-4)

    model = solved.policy.model
    stricter = model.with_settings({"bounds.throughput": 1.6})
    broken = export(replace(solved, policy=Policy(stricter, solved.policy.probabilities)), "c")
    assert [name for name, bound in broken.check.bounds.items() if not bound.met] == ["throughput"]
    assert "NOT MET" in broken.text
    assert "breaks a bound" in broken.notes[0]


def test_json_and_csv_hold_the_policy(solved, tmp_path):
    solved.save(tmp_path)
    stored = json.loads(export(tmp_path, "json").path.read_text())
    from_csv = pd.read_csv(export(tmp_path, "csv").path)
    assert stored["version"] == from_csv["version"][0] == 1
    for table in (pd.DataFrame(stored["rows"], columns=stored["columns"]), from_csv):
        assert table["intake_limit"].isna().all()
        for name, column in solved.policy.columns().items():
            if name != "intake_cap":
                assert table[name].to_numpy() == pytest.approx(column, rel=1e-8)


def test_a_design_s_csv_says_which_readings_lead_to_each_state(measured):
    rows = pd.read_csv(io.StringIO(export(measured, "csv", controller="policy").text))
    middle = rows["harvest_above_wh"].fillna(0) / 2 + rows["harvest_up_to_wh"].fillna(1e6) / 2
    found = measured.sensing.harvest.state(rows["harvest_period"].to_numpy(), middle.to_numpy())
    assert (found == rows["harvest_state"]).all()


def test_a_folder_exports_like_its_result_until_its_files_disagree(measured, solved, tmp_path):
    save_design(measured, tmp_path)
    assert export(tmp_path, "c").text == export(measured, "c").text
    sensing = tmp_path / "sensing.json"
    original = sensing.read_text()
    for text, message in [(original[:99], "damaged"), ('{"version": 2}', "Upgrade")]:
        sensing.write_text(text)
        with pytest.raises(InputError, match=message):
            export(tmp_path, "c")
    sensing.unlink()
    with pytest.raises(InputError, match="missing"):
        export(tmp_path, "c")
    sensing.write_text(original)
    solved.policy.save(tmp_path / "policy.npz")
    with pytest.raises(InputError, match="another policy"):
        export(tmp_path, "c")


@pytest.mark.parametrize("prefix", ["", "9lives", "a b", "x*/ int y; /*", "nœud", "ok\n", "_x"])
def test_only_identifiers_are_taken_as_a_prefix(solved, prefix):
    with pytest.raises(InputError, match="no C identifier"):
        export(solved, "c", prefix=prefix)


def test_mistaken_arguments_name_their_fix(solved, tmp_path):
    with pytest.raises(InputError, match="c, json, csv"):
        export(solved, "xml")
    with pytest.raises(InputError, match="--out folder"):
        export(tmp_path, "c")
    with pytest.raises(InputError, match="result of"):
        export({}, "c")


def test_the_default_export_is_the_recommended_controller(measured, seasonal):
    for result in (measured, seasonal):
        found, name = export(result, "c"), result.verdict.recommended
        assert found.controller == name
        assert found.check.passed == result.verdict.target_met
        assert years_text(result.controllers[name].replayed["life_years"]) in found.text
    assert measured.verdict.recommended != "schedule"


def test_a_schedule_is_the_same_in_every_format(seasonal, tmp_path):
    save_design(seasonal, tmp_path)
    ceilings, volts = seasonal.schedule.ceiling_percent, seasonal.schedule.resting_volts
    rows = pd.read_csv(export(tmp_path, "csv").path)
    assert (rows["ceiling_percent"].tolist(), rows["resting_volts"].tolist()) == (ceilings, volts)
    assert json.loads(export(tmp_path, "json").text)["ceiling_percent"] == ceilings
    july = export(tmp_path, "table").text.splitlines()[7].split()
    assert july == ["July", f"{ceilings[6]}%", f"{volts[6]:.2f}", "V"]
    assert export(tmp_path, "c").table_bytes == 12 + 2 * 13


def test_a_controller_that_a_folder_lacks_is_named(seasonal, solved):
    for result, controller, message in [
        (seasonal, "policy", "has no policy"),
        (solved, "schedule", "comes from `slowfade design`"),
        (solved, "best", "recommended, policy, schedule, cap"),
    ]:
        with pytest.raises(InputError, match=message):
            export(result, "c", controller=controller)


def test_text_in_a_stored_design_never_becomes_code(seasonal, tmp_path):
    save_design(seasonal, tmp_path)
    summary = json.loads((tmp_path / "design.json").read_text())
    summary["firmware"]["limits"]["most_draw"] = "1); abort(); ("
    (tmp_path / "design.json").write_text(json.dumps(summary))
    with pytest.raises(InputError, match="damaged"):
        export(tmp_path, "c")
