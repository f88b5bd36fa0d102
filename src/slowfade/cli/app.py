"""The commands, and how their failures become messages and exit codes.

Command modules import the numerical libraries only when they run, so that `--help` is instant.
"""

import gc
import io
import os
import sys
import warnings

import typer

from slowfade.cli.age import age
from slowfade.cli.check import check
from slowfade.cli.design import DesignCommand, design
from slowfade.cli.export import export
from slowfade.cli.frontier import frontier
from slowfade.cli.inspect import inspect
from slowfade.cli.progress import say_when_compiling
from slowfade.cli.reproduce import reproduce, verify
from slowfade.cli.serve import serve
from slowfade.cli.solve import solve
from slowfade.common.files import to_json
from slowfade.errors import SlowfadeError

INTERRUPTED = 130

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


@app.callback()
def slowfade() -> None:
    """Battery-aging-aware control of energy-harvesting systems.

    Exit codes: 0 done, 2 bad input, 3 infeasible bounds, 4 solver failure.
    """


app.command(cls=DesignCommand)(design)
for command in (serve, inspect, check, age, export, solve, frontier, reproduce, verify):
    app.command()(command)


def main() -> None:
    # The products here are small or sparse: more BLAS threads only slow them down.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # imports make many objects, and no garbage
    # These readers warn of styles and types in a file, which are nothing that a user need mend.
    warnings.filterwarnings("ignore", module="openpyxl|pvlib")
    say_when_compiling()
    _escape_what_cannot_be_printed()
    try:
        app()
    except SlowfadeError as error:
        if "--json" in sys.argv:
            print(to_json({"status": error.status, "message": str(error), **error.details}), end="")
        print(f"slowfade: {error}", file=sys.stderr)
        _leave(error.exit_code)
    except SystemExit as ending:
        if ending.code != INTERRUPTED:
            gc.freeze()  # spares the last collection, of all that was imported
            raise
        print("slowfade: interrupted. No partial file was left.", file=sys.stderr)
        _leave(INTERRUPTED)


def _escape_what_cannot_be_printed() -> None:
    """Windows gives a pipe a legacy encoding, which may lack the letters of a user's file name."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")


def _leave(code: int) -> None:
    """Exit at once: a solver may still be busy in another thread."""
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)
