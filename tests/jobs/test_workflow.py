"""The real workflow on a small study, from a copy of the sources that the tests may edit."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from slowfade.jobs.lock import lock
from slowfade.replication.figures.traces import draw_trace

ROOT = Path(__file__).parents[2]
SMALL = Path(__file__).with_name("small.yaml")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    copy = tmp_path_factory.mktemp("workflow") / "a café"
    for part in ("src", "config", "workflow", "profiles", "notebooks", "paper"):
        shutil.copytree(ROOT / part, copy / part)
    shutil.copy(ROOT / "Snakefile", copy)
    done = snakemake(copy, "all")
    assert done.returncode == 0, done.stdout
    return copy


def snakemake(project, *arguments):
    return subprocess.run(
        [sys.executable, "-m", "snakemake", *arguments, "--configfile", SMALL],
        cwd=project,
        env=os.environ | {"PYTHONPATH": str(project / "src")},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )


def pending(project, *arguments):
    planned = snakemake(project, "replication", "--dry-run", *arguments)
    assert planned.returncode == 0, planned.stdout
    return set(re.findall(r"^(?:local)?rule (\w+):", planned.stdout, re.MULTILINE))


def test_the_replication_is_built_and_a_second_run_does_nothing(project):
    for number in range(1, 10):
        assert {path.suffix for path in project.glob(f"figures/fig{number}_*")} == {
            ".pdf",
            ".png",
            ".csv",
        }
    assert (project / "results/replication.pdf").read_bytes().startswith(b"%PDF")
    assert "shadow price" in (project / "results/notebooks/model_and_policy.html").read_text()
    assert pending(project) == set()


def test_every_notebook_and_both_articles_were_built_from_their_declared_files(project):
    built = {path.name for path in project.glob("results/notebooks/*.ipynb")}
    assert built == {path.name for path in project.glob("notebooks/*.ipynb")}
    sizes = [
        (project / f"results/{name}.pdf").stat().st_size for name in ("replication", "article")
    ]
    assert sizes[0] < sizes[1]


def test_a_live_run_keeps_its_folder_and_a_killed_one_does_not(project):
    code = (
        "import sys, pathlib, slowfade.jobs.lock as j; h = j.lock(pathlib.Path()); print(); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-uc", code], cwd=project, **pipes) as live:
        live.stdout.readline()
        refused = snakemake(project, "results/tables/parameters.csv", "--force")
        live.kill()
    assert "Another run is using" in refused.stdout
    assert refused.returncode
    assert "Traceback" not in refused.stdout
    lock(project).release()
    for profile in project.glob("profiles/*/config.yaml"):
        assert yaml.safe_load(profile.read_text())["nolock"]


def test_an_infeasible_point_is_marked_and_its_claims_are_not_judged(project):
    points = pd.read_csv(project / "figures/fig4_degradation_by_rate.csv")
    assert points.query("status == 'infeasible'")[["value", "policy"]].to_numpy().tolist() == [
        [0.99, "aware"]
    ]
    claims = pd.read_csv(project / "figures/claims.csv", index_col="name").verdict
    assert claims["longer_life"] == "untested" != claims["fade_falls_burst"]


def test_a_claim_about_another_sweep_or_system_is_untested_and_says_why(project):
    claims = pd.read_csv(project / "figures/claims.csv", index_col="name")
    assert set(claims.verdict[["charge_falls_rate", "saturation_figures"]]) == {"untested"}
    assert claims.ours["charge_falls_rate"] == "The sweep varies harvest.rate, and not load.rate"
    matrix = pd.read_csv(project / "figures/fig15_sensitivity.csv")
    assert set(matrix.verdict[matrix.name == "charge_falls_rate"]) == {"untested"}


def test_other_parameters_get_a_plain_report_and_notebooks_without_our_findings(project):
    for name in ("article", "replication"):
        assert b"under other parameters" in (project / f"results/{name}.pdf").read_bytes()
    ours = (project / "notebooks/tradeoffs.ipynb").read_text()
    executed = (project / "results/notebooks/tradeoffs.ipynb").read_text()
    assert "ages slowly at every load" in ours
    assert "ages slowly at every load" not in executed
    assert "our findings are left out" in executed


def test_the_papers_figures_can_be_built_alone(project):
    planned = snakemake(project, "paper_figures", "--dry-run", "--forceall").stdout
    assert set(re.findall(r"figures/fig(\d+)_", planned)) == set("123456789")
    assert not re.search("judge_|search_variants|execute_notebook", planned)


def test_the_workflow_loads_as_a_module(project, tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"""module theirs:
    snakefile: {str(project / "Snakefile")!r}
    config: {{"scenario": {{"battery": {{"capacity": 5}}}}}}
    prefix: "larger"
use rule * from theirs as theirs_*
"""
    )
    command = [sys.executable, "-m", "snakemake", "--cores", "1"]
    subprocess.run([*command, "larger/figures/fig1_system.csv"], cwd=tmp_path, check=True)
    assert pd.read_csv(tmp_path / "larger/figures/fig1_system.csv").battery_capacity[0] == 5
    subprocess.run([*command, "theirs_all", "--dry-run"], cwd=tmp_path, check=True)
    (tmp_path / "larger/results/parameters/scenario.json").write_text('{"batery": 1}')
    target = "larger/results/tables/parameters.csv"
    assert subprocess.run([*command, target], cwd=tmp_path, timeout=300, check=False).returncode
    assert "batery" in (tmp_path / "larger/results/logs/tabulate_parameters.log").read_text()


def test_bounds_that_the_user_gave_and_no_policy_meets_stop_the_run(project, tmp_path):
    target = [sys.executable, "-m", "snakemake", "results/tables/heavy_load.csv"]
    places = ["--snakefile", project / "Snakefile", "--directory", tmp_path]
    settings = ["--config", "scenario={bounds: {mean_charge: 0.5}}"]
    done = subprocess.run(
        [*target, *places, *settings], capture_output=True, text=True, check=False
    )
    assert done.returncode
    assert "mean_charge: 0.9" in done.stdout + done.stderr
    assert "Traceback" not in done.stdout + done.stderr


def test_the_two_traces_share_their_axes(project):
    traces = pd.read_csv(project / "results/tables/traces.csv")
    figures = [draw_trace(traces, policy).figure for policy in ("unaware", "aware")]
    unaware, aware = ([axes.axis() for axes in figure.axes] for figure in figures)
    assert unaware == aware


def test_a_calibration_is_still_made_on_request(project):
    changes = pd.read_csv(project / "results/tables/calibration.csv", index_col="key")
    assert changes.calibrated["harvest.rate"] < changes.default["harvest.rate"]


def test_a_parameter_reruns_only_what_depends_on_it(project):
    assert pending(project, "--config", "walk={seed: 99}") == {
        *("generate_parameters", "check_walks", "judge_claims", "draw_figure"),
        *("execute_notebook", "build_article", "replication"),
    }


@pytest.mark.parametrize(
    ("module", "reruns", "spared"),
    [
        ("replication/figures/sweeps.py", "draw_figure", "solve_sweep"),
        ("cmdp/fast/master.py", "cross_check_sweep", "generate_parameters"),
        ("replication/claims/verdict.py", "judge_claims", "solve_heavy_load"),
    ],
)
def test_a_module_reruns_only_what_uses_its_folder(project, module, reruns, spared):
    path = project / "src/slowfade" / module
    original = path.read_text()
    path.write_text(original + "# edited\n")
    rules = pending(project)
    path.write_text(original)
    assert reruns in rules
    assert spared not in rules


def test_a_misspelt_key_stops_the_run_before_any_job(project):
    done = snakemake(project, "--config", "walk={sede: 1}")
    assert done.returncode != 0
    assert "walk.sede: unknown key. Did you mean seed?" in done.stdout
    assert "Traceback" not in done.stdout


def test_lint_has_only_the_documented_complaint(project):
    complaints = set(
        re.findall(r"^\s+\* (.*):$", snakemake(project, "--lint").stdout, re.MULTILINE)
    )
    assert complaints == {"Specify a conda environment or container for each rule."}
