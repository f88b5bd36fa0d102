"""Running the bundled workflow in any folder."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from slowfade.common.bundled import root
from slowfade.common.files import make_folder, write_json
from slowfade.common.yaml_file import read_yaml
from slowfade.errors import InputError
from slowfade.jobs.configuration import load_configuration
from slowfade.jobs.lock import lock

TARGETS = ("all", "replication", "paper_figures", "grid")


def _overrides(config: Path, target: str) -> dict[str, Any]:
    """The user's settings, checked now, with the grid's paths made independent of the folder."""
    given = read_yaml(config)
    study = load_configuration(given, origin=str(config))
    if study.grid:
        given["grid"]["folder"] = str((config.parent / study.grid.folder).resolve())
    elif target == "grid":
        raise InputError(f"{config} has no `grid` section. Add one, or choose another --target.")
    return given


def reproduce(
    out: Path, *, cores: int | None, config: Path | None, target: str, slurm: bool, dry_run: bool
) -> int:
    """Run the workflow in the folder `out`, and return Snakemake's exit code."""
    if target not in TARGETS:
        raise InputError(f"Unknown target {target!r}. Choose one of: {', '.join(TARGETS)}.")
    if target == "grid" and config is None:
        raise InputError("The grid target needs --config with a `grid` section.")
    if slurm and not (find_spec("snakemake_executor_plugin_slurm") and shutil.which("sbatch")):
        raise InputError(
            "--slurm needs `sbatch` on the PATH, and `pip install snakemake-executor-plugin-slurm`."
        )
    overrides = _overrides(config, target) if config else None
    folder = make_folder(out).resolve()
    if not dry_run:
        lock(folder).release()  # before its overrides are replaced; the workflow then holds it
    command = [sys.executable, "-m", "snakemake", target, "--snakefile", str(root() / "Snakefile")]
    profile = "slurm" if slurm else "default"
    command += ["--workflow-profile", str(root() / "profiles" / profile)]
    if overrides:
        overrides_file = folder / "results/overrides.json"
        write_json(overrides_file, overrides)
        command += ["--configfile", str(overrides_file)]
    if cores:
        command += ["--jobs" if slurm else "--cores", str(cores)]
    if dry_run:
        command.append("--dry-run")
    return subprocess.call(command, cwd=folder)
