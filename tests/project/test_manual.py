"""The manual's commands, examples, links and paths, all of which must work as they are written.

A block whose first line is a comment with a file's name is saved under that name. A block of the
language `output` must be part of what the commands above it print. Commands that build the whole
workflow are only planned here, and `.ci/run` runs them to the end.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
import yaml
from typer.testing import CliRunner

from slowfade.cli.app import app
from slowfade.common.bundled import root
from slowfade.common.files import write_json
from slowfade.device.hardware.board import Board
from slowfade.device.scenario.loading import load_design
from slowfade.jobs.grid.schema import Grid
from slowfade.model.scenario import load_scenario

DOCS = root() / "docs"
PACKAGE = root() / "src/slowfade"
PAGES = [
    root() / "README.md",
    root() / "benchmarks/README.md",
    root() / "config/README.md",
    *sorted(DOCS.rglob("*.md")),
]
INSTALLERS = ("uv", "pipx", "pip", "python", "conda")


class Block(NamedTuple):
    language: str
    text: str

    @property
    def file_name(self):
        named = re.match(r"# (\S+\.(?:yaml|py))\n", self.text)
        return named[1] if named else None


def blocks(*pages):
    text = "".join(page.read_text("utf-8") for page in pages)
    fenced = re.findall(r"^ *```(\w+)\n(.*?)^ *```", text, re.MULTILINE | re.DOTALL)
    return [Block(language, textwrap.dedent(content)) for language, content in fenced]


def yaml_examples(page):
    return [yaml.safe_load(block.text) for block in blocks(DOCS / page) if block.language == "yaml"]


def page_name(page):
    return page.relative_to(root()).as_posix()


def write_logs(folder):
    time = pd.date_range("2024-03-01", periods=24 * 28, freq="h", name="time")
    sun = np.maximum(np.sin((time.hour - 6) * np.pi / 12), 0) * (0.5 + time.day % 3 / 4)
    logs = {
        "weather": {"GHI (W/m2)": 900 * sun},
        "inverter": {"power (W)": 1.5 * sun},
        "meter": {"state": 100 + np.cumsum(sun + 0.1)},
        "battery": {"battery level": 30 + 50 * sun, "temperature (C)": 8 + 20 * sun},
        "acme": {"ACME_ID": 7, "RAD": 200 * sun, "TA": 8 + 10 * sun},
    }
    for name, columns in logs.items():
        pd.DataFrame(columns, time).round(4).to_csv(folder / f"{name}.csv")


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    """A newcomer's folder: the clone's files, and the logs and scenarios that the examples name."""
    folder = tmp_path_factory.mktemp("manual")
    for part in ("config", "workflow", "profiles", "notebooks", "paper"):
        shutil.copytree(root() / part, folder / part)
    for name in ("Snakefile", "Makefile", "pyproject.toml", "requirements.lock"):
        shutil.copy(root() / name, folder)
    for figures in (folder / "run/figures", folder / "figures"):
        figures.mkdir(parents=True)
        (figures / "claims.csv").write_text("name,ours\nwalk,wrong\n")
    write_json(folder / "run/results/manifest.json", {"sha256": {}})
    write_logs(folder)
    for block in blocks(*PAGES):
        if block.file_name and "/" not in block.file_name:
            (folder / block.file_name).write_text(block.text, encoding="utf-8")
    return folder


def run_program(folder, words, **environment):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        words,
        cwd=folder,
        env=os.environ | {"PATH": path} | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, f"{words}\n{done.stdout}{done.stderr}"
    return done.stdout + done.stderr


def cannot_run_here(words):
    needs_a_network = words[0] in INSTALLERS
    needs_a_cluster = "--slurm" in words or "profiles/slurm" in words
    needs_a_finished_run = "--report" in words
    never_ends = words[:2] == ["slowfade", "serve"]  # tests/web runs it
    return needs_a_network or needs_a_cluster or needs_a_finished_run or never_ends


def run_command(desk, words):
    """What the command prints."""
    if words[0] in ("make", "snakemake") or words[1] == "reproduce":
        return run_program(desk, [*words, "--dry-run"])
    assert words[0] == "slowfade"
    if words[1] == "verify":
        words = [*words, "--reference", "figures"]  # the clone's own may be half rewritten
    done = CliRunner().invoke(app, words[1:], catch_exceptions=False)
    assert done.exit_code == 0, f"{words}\n{done.output}"
    return done.output


def compile_against(header_folder, code):
    (header_folder / "firmware.c").write_text(code, encoding="utf-8")
    run_program(header_folder, ["cc", "-c", "-Wall", "-Werror", "firmware.c"])


def on_one_line(text):
    return " ".join(text.split())


def test_every_command_works_and_prints_what_the_manual_says(desk, monkeypatch, pvgis):
    """The pages run in order, since a reference page may use a design from a guide."""
    monkeypatch.chdir(desk)
    printed_by = {}
    for block in blocks(*PAGES):
        if block.language == "sh":
            commands = [tuple(shlex.split(line, comments=True)) for line in block.text.splitlines()]
            for command in commands:
                if command not in printed_by and not cannot_run_here(list(command)):
                    printed_by[command] = run_command(desk, command)
                    assert printed_by[command], command
                if command[:2] == ("slowfade", "export"):
                    last_export = desk / command[2]
        elif block.language == "output":
            printed = " ".join(printed_by[command] for command in commands)
            assert on_one_line(block.text) in on_one_line(printed)
        elif block.language == "c":
            compile_against(last_export, block.text)
    assert len(printed_by) > 25
    assert "slowfade_control(" in (desk / "node/policy.h").read_text("utf-8")
    assert len(list(desk.glob("*/firmware.o"))) == 2


PYTHON_EXAMPLES = [
    block.text for block in blocks(*PAGES) if block.language == "python" and not block.file_name
]


@pytest.mark.parametrize("code", PYTHON_EXAMPLES, ids=range(len(PYTHON_EXAMPLES)))
def test_every_python_example_works(desk, code):
    assert run_program(desk, [sys.executable, "-c", code])


def test_the_yaml_that_no_command_reads_is_valid():
    assert load_scenario(yaml_examples("reference/scenario.md")[-1]).actions.max == 2
    assert len(Grid.parse(yaml_examples("guides/clusters.md")[0]["grid"]).batches()) == 4
    assert Board.parse(yaml_examples("reference/hardware.md")[0]["board"]).has_switch
    settings, _ = load_design(yaml_examples("reference/sites.md")[0])
    assert settings.temperature.from_weather


USE_THE_ADDITIONS = """
import slowfade
from slowfade.device.scenario.loading import load_design
from slowfade.logs.providers import known
from slowfade.logs.providers.stations import acme

known.CONVENTIONS.append(acme.conventions)
print(slowfade.inspect("acme.csv").to_dict()["format"])
settings, _ = load_design({
    "harvest": {"file": "acme.csv", "panel_watts": 3},
    "battery": {"capacity_mah": 3000, "cell": "INR18650-35A"},
    "load": {"milliamps": 9},
    "board": {"name": "acme-node"},
})
print(settings.board.charger.title)
print(*slowfade.age("battery.csv", cell=settings.battery.cell).laws)
"""


def test_the_recipes_add_a_charger_a_board_a_cell_and_a_provider(desk, tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "src/slowfade")
    for block in blocks(DOCS / "architecture.md"):
        if block.file_name:
            (tmp_path / block.file_name).write_text(block.text, encoding="utf-8")
    words = [sys.executable, "-c", USE_THE_ADDITIONS]
    printed = run_program(desk, words, PYTHONPATH=str(tmp_path / "src"))
    assert {"Acme", "XY1234", "acme35"} <= set(printed.split())


def test_the_generated_blocks_are_current():
    refresh = [sys.executable, "docs/refresh.py", "--check", "--without-figures"]
    run_program(root(), refresh)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


def links(page):
    """Each is a file of the repository and an anchor, which may be empty."""
    targets = re.findall(r'(?:\]\(|src=")(?!https?:)([^)"#]*)#?([^)"]*)', page.read_text("utf-8"))
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in targets]


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_resolve(page):
    for target, anchor in links(page):
        may_be_rebuilding = target.parent == root() / "figures"  # `.ci/run` checks these
        assert may_be_rebuilding or target.exists()
        if anchor:
            assert anchor in anchors(target), target


def test_the_readme_links_to_every_page():
    linked = {target for target, _ in links(root() / "README.md")}
    assert set(PAGES) - linked == {root() / "README.md"}


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_every_source_path_exists(page):
    """A source path starts with a package's name, or with that of a folder of code."""
    packages = [path.parent.name for path in PACKAGE.glob("*/__init__.py")]
    folders = [*packages, "src", "tests", "benchmarks", "workflow", "config", "docs"]
    pattern = rf"`(?:python )?((?:{'|'.join(folders)})/[\w./-]*)"
    paths = re.findall(pattern, page.read_text("utf-8"))
    missing = [path for path in paths if not (PACKAGE / path).exists()]
    assert [path for path in missing if not (root() / path).exists()] == []
    assert len(paths) > 50 or page.name != "architecture.md"
