"""`slowfade serve`."""

import os
import signal
import sys
import time
import webbrowser
from contextlib import suppress
from typing import Annotated

import typer

_USUAL_PORT = 8642


def serve(
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="0 takes any free port.")
    ] = _USUAL_PORT,
    browser: Annotated[bool, typer.Option(help="Open the page, if run in a terminal.")] = True,
) -> None:
    """Open a page on this machine that designs as you type."""
    from slowfade.web.server import serving

    for ending in (signal.SIGINT, signal.SIGTERM):  # either way, the uploads are deleted
        signal.signal(ending, signal.default_int_handler)
    with suppress(KeyboardInterrupt), serving(port) as address:
        print(f"The page is at {address}\nPress Ctrl-C to stop.", flush=True)
        if browser and sys.stdout.isatty():
            webbrowser.open(address)
        while True:
            time.sleep(1)
    with suppress(OSError):  # its reader may have gone
        print("Stopped.", flush=True)
    os._exit(0)  # at once, though another thread may still be compiling or fetching
