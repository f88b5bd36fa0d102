# The validated configuration, and the helpers that rules share.

import math
import sys
from functools import cache
from pathlib import Path

import yaml

from slowfade.common.files import remove_partials
from slowfade.errors import InputError
from slowfade.jobs.configuration import load_configuration
from slowfade.jobs.documents.inputs import declared
from slowfade.jobs.worker import name_python_safely
from slowfade.jobs.lock import lock
from slowfade.jobs.sources import digest, sources
from slowfade.jobs.worker import Job, use_one_thread
from slowfade.replication.study import Calibration


def or_exit(function, *arguments):
    """Call a function. Bad input ends the run with its message, and no traceback."""
    try:
        return function(*arguments)
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(error.exit_code)


name_python_safely()
use_one_thread()
HELD_LOCKS = []  # a lock lasts as long as something refers to it
STUDY = or_exit(load_configuration, config)
CHANGES = [change._asdict() for change in STUDY.changes()]  # with any, our prose does not apply
HAS_OUR_BOUNDS = not any(change["key"].startswith("scenario.bounds") for change in CHANGES)
ROOT = Path(str(workflow.current_basedir)).parents[1]
LONG = 1  # the priority of long jobs, which start first so that no core idles at the end
READINGS = STUDY.sensitivity.readings
READING_GROUPS = STUDY.sensitivity.groups()
SWAPS = {name: changes for name, changes in READINGS.items() if name.startswith("swapped")}
EXAMPLE = expand(
    "results/example/{name}",
    name=["report.html", "design.json", "replay.csv", "policy.npz", "sensing.json"],
)
ALWAYS_ON = expand("results/always_on/{name}", name=["report.html", "design.json", "replay.csv"])
FIGURES = yaml.safe_load((ROOT / "workflow/figures.yaml").read_text(encoding="utf-8"))
PAPER_FIGURES = list(FIGURES)[:9]


@cache
def call(target):
    """A rule's `call` parameter: "module:function", and a hash of the code behind it."""
    return f"{target}@{digest(sources(target))}"


def do(*files_and_parameters):
    """Call a rule's function. On a cluster, Snakemake has given the job a process already."""
    Job.of_rule(*files_and_parameters).do(apart=workflow.is_main_process)


def parameters(section):
    return f"results/parameters/{section}.json"


def table(name):
    return f"results/tables/{name}.csv"


def policies(scenario):
    return {name: f"results/policies/{scenario}_{name}.npz" for name in ("unaware", "aware")}


def reported_table(name):
    return report(table(name), caption=str(ROOT / f"workflow/report/{name}.rst"), category="Tables")


def section_values(wildcards):
    """Only the calibration can be missing. If it is asked for, it takes its defaults."""
    return (getattr(STUDY, wildcards.section) or Calibration()).model_dump()


def grouped_readings(wildcards):
    return READING_GROUPS[int(wildcards.group)]


def drawn_from(entry):
    """The inputs of an entry of figures.yaml, by the names of its function's arguments."""
    tables = {key: table(name) for key, name in entry.get("tables", {}).items()}
    return tables | entry.get("files", {})


def figure_tables(wildcards):
    return drawn_from(FIGURES[wildcards.figure])


def figure_call(wildcards):
    return call(FIGURES[wildcards.figure]["call"])


def figure_caption(wildcards):
    return FIGURES[wildcards.figure]["caption"]


def figure_options(wildcards):
    return FIGURES[wildcards.figure].get("options", {})


def files_read(source):
    """The generated files that a notebook or a part of the article names."""
    return sorted(declared(source))


def notebook_source(name):
    return ROOT / f"notebooks/{name}.ipynb"


def notebook_inputs(wildcards):
    source = notebook_source(wildcards.notebook)
    return {"notebook": source, "results": files_read(source)}


def has_extensions(wildcards):
    return wildcards.edition == "article"


def figure_files(names, suffixes=("pdf", "png", "csv")):
    return expand("figures/{name}.{suffix}", name=names, suffix=suffixes)


def figures_of(extension):
    return [name for name, entry in FIGURES.items() if entry.get("extension", False) == extension]


def captions(wildcards):
    """By figure, the captions of a plain report. Those of a device have no place in it."""
    names = figures_of(extension=False)
    if has_extensions(wildcards):
        names += [name for name in figures_of(extension=True) if "tables" in FIGURES[name]]
    return {name: FIGURES[name]["caption"] for name in names}


def read_by(parts):
    return sorted({path for part in parts for path in files_read(part)})


def article_parts(extensions):
    left_out = ["report"] if extensions else ["report", "extensions"]
    return [part for part in ROOT.glob("paper/*.typ") if part.stem not in left_out]


def article_results(wildcards):
    """What our article reads, or else what the plain report does."""
    if not CHANGES:
        return read_by(article_parts(has_extensions(wildcards)))
    tables = read_by([ROOT / "paper/report.typ", ROOT / "paper/tables.typ"])
    return tables + figure_files(captions(wildcards), suffixes=["pdf"])


def outputs(extension):
    """The figures and notebooks of the replication, or those of the extensions."""
    notebooks = [name for name, extends in NOTEBOOKS.items() if extends == extension]
    return [
        *figure_files(figures_of(extension)),
        *expand("results/notebooks/{name}.{suffix}", name=notebooks, suffix=["html", "ipynb"]),
    ]


# Each notebook, and whether it belongs to the extensions.
NOTEBOOKS = {
    "model_and_policy": False,
    "linear_program": False,
    "walk": False,
    "tradeoffs": False,
    "life_targets": True,
    "own_policy": True,
    "own_model": True,
    "solar_node": True,
    "always_on": True,
}
CALIBRATION = [table("calibration"), table("calibrated_saturation")] if STUDY.calibration else []
REPLICATION = [
    *outputs(extension=False),
    *read_by(article_parts(extensions=False)),  # the cross-checks among them
    *CALIBRATION,
    *expand("figures/{name}.csv", name=["claims", "readings", "search"]),
    "results/replication.pdf",
]
EVERYTHING = [*REPLICATION, *outputs(extension=True), *EXAMPLE, "results/article.pdf"]

BATCHES = STUDY.grid.batches() if STUDY.grid else []


def recorded_files(wildcards):
    """What the manifest hashes: every final output, and every table behind one."""
    drawn = [path for entry in FIGURES.values() for path in drawn_from(entry).values()]
    quoted = read_by([*ROOT.glob("paper/*.typ"), *map(notebook_source, NOTEBOOKS)])
    return sorted({*EVERYTHING, *drawn, *quoted})


def folder_of_outputs(wildcards, output):
    return Path(output[0]).parent.as_posix()


def batch_points(wildcards):
    return BATCHES[int(wildcards.batch)]


def batch_logs(wildcards):
    """A log that is missing is its point's failure, not the workflow's."""
    named = {path for point in batch_points(wildcards) for path in point["files"]}
    return sorted(path for path in named if Path(path).is_file())


def batch_minutes(wildcards):
    return 2 + math.ceil(len(batch_points(wildcards)) * STUDY.grid.point_seconds / 60)
