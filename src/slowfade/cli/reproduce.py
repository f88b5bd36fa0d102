"""`slowfade reproduce` and `slowfade verify`."""

from pathlib import Path
from typing import Annotated

import typer

from slowfade.cli.options import OutFolder
from slowfade.common.bundled import root
from slowfade.errors import SlowfadeError


def reproduce(
    out: OutFolder,
    cores: Annotated[
        int | None, typer.Option(min=1, help="Jobs at once. Default: all cores.")
    ] = None,
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Settings to change, or a grid to run.")
    ] = None,
    target: Annotated[str, typer.Option(metavar="all|replication|paper_figures|grid")] = "all",
    slurm: Annotated[bool, typer.Option("--slurm", help="Submit the jobs to SLURM.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List the jobs only.")] = False,
) -> None:
    """Rebuild the figures, tables, notebooks and article."""
    from slowfade.jobs.reproduce import reproduce as run

    exit_code = run(out, cores=cores, config=config, target=target, slurm=slurm, dry_run=dry_run)
    if exit_code:
        raise SlowfadeError(
            f"The workflow stopped; the cause is above, and in {out / 'results/logs'}. "
            "The same command resumes it."
        )


def verify(
    run: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a finished run.")],
    reference: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Another run's figures folder. Default: the package's."),
    ] = None,
) -> None:
    """Compare a run with the reference data; exit 1 if it differs."""
    from slowfade.jobs.verify import verify as compare

    count, differences = compare(run, reference or root() / "figures")
    if differences:
        raise SlowfadeError("\n  ".join(["The run differs from the reference:", *differences]))
    print(f"All {count} tables match the reference, and every file matches the manifest.")
