import shutil

import pandas as pd
import pytest

from slowfade import InputError
from slowfade.common.files import write_json
from slowfade.jobs import manifest
from slowfade.jobs.verify import verify

NAME = "figures/fig6_objective_by_rate.csv"


@pytest.fixture
def reference(tmp_path):
    (figures := tmp_path / "reference/figures").mkdir(parents=True)
    (figures / "claims.csv").write_text("name,ours,verdict,kind\nwalk,wrong,fails,empirical\n")
    (figures / "fig1_system.csv").write_text("capacity\n8\n")
    (figures / "fig1_system.png").write_text("a picture")
    pd.DataFrame({"objective": [n / 7 for n in range(34)]}).to_csv(
        figures.parent / NAME, index=False
    )
    return figures


@pytest.fixture
def run(folder, reference):
    shutil.copytree(reference, folder / "figures")
    write_json(folder / manifest.PATH, {"sha256": {}})
    return folder


@pytest.mark.parametrize(("factor", "code"), [(1 + 1e-6, 0), (1.001, 1)])
def test_a_value_may_drift_only_within_its_tolerance(command, run, reference, factor, code):
    table = pd.read_csv(run / NAME)
    table.loc[3, "objective"] *= factor
    table.to_csv(run / NAME, index=False)
    done = command("verify", run, "--reference", reference)
    assert done.returncode == code
    assert (f"{NAME}: column objective differs in 1 of 34 rows; line 5" in done.stderr) == code


@pytest.mark.parametrize(("factor", "differences"), [(1.0009, 0), (1.0011, 1)])
def test_a_searched_table_must_repeat_within_a_thousandth(run, reference, factor, differences):
    for folder, value in ((reference, 0.002), (run / "figures", 0.002 * factor)):
        (folder / "fig13_frontier.csv").write_text(f"dropped_share\n{value}\n")
    assert len(verify(run, reference)[1]) == differences


def test_changed_verdicts_and_missing_or_short_tables_are_named(run, reference):
    claims = run / "figures/claims.csv"
    claims.write_text(claims.read_text().replace(",fails,", ",holds,", 1))
    (run / "figures/fig1_system.csv").unlink()
    pd.read_csv(run / NAME).head(3).to_csv(run / NAME, index=False)
    first, second, third = verify(run, reference)[1]
    assert "column verdict" in first
    assert (second, third) == ("figures/fig1_system.csv: missing", f"{NAME}: 3 rows, expected 34")


def test_the_manifest_records_the_run_and_catches_a_later_change(run, reference):
    picture = run / "figures/fig1_system.png"
    record = manifest.write_manifest([picture], {"walk": {"seed": 3}})["manifest"]
    assert record["seeds"] == {"walk": 3}
    assert record["packages"]["pandas"] == pd.__version__
    write_json(run / manifest.PATH, record)
    assert verify(run, reference)[1] == []
    picture.write_bytes(b"")
    assert "changed or removed" in verify(run, reference)[1][0]


@pytest.mark.parametrize(
    "manifest_keys", [[], {}, {"sha256": [[1, 2]]}, {"sha256": {"a" * 300: 1, "\0": None}}]
)
def test_a_damaged_manifest_is_a_difference(run, reference, manifest_keys):
    write_json(run / manifest.PATH, manifest_keys)
    assert verify(run, reference)[1]


def test_the_reference_is_not_compared_with_itself(reference):
    with pytest.raises(InputError, match="reference itself"):
        verify(reference.parent, reference)
