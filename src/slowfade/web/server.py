"""Serving the page, to this machine alone."""

import errno
import os
import socket
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import waitress

from slowfade.errors import InputError
from slowfade.web.app import MOST_REQUEST_BYTES, create_app

_LOOPBACK = "127.0.0.1"
_CONNECTIONS = 100  # each has a thread, so that requests that wait for a fetch hold up no other


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        if error.errno == errno.EADDRINUSE:
            cause = "it is in use, perhaps by another `slowfade serve`"
        raise InputError(
            f"Cannot listen on port {port}: {cause}. Choose another with --port, or any free one "
            "with --port 0.",
            key="port",
        ) from error


@contextmanager
def serving(port: int) -> Iterator[str]:
    """Serve until the process ends, and give the page's address. Port 0 takes a free one.

    The uploads are deleted on leaving.
    """
    listener = _listen(port)
    with tempfile.TemporaryDirectory(prefix="slowfade-", ignore_cleanup_errors=True) as folder:
        server = waitress.create_server(
            create_app(Path(folder)),
            sockets=[listener],
            threads=_CONNECTIONS,
            connection_limit=_CONNECTIONS,
            max_request_body_size=2 * MOST_REQUEST_BYTES,  # below this, the page itself explains
            channel_request_lookahead=1,  # so that a request can tell when its browser has left
        )
        # On the main thread, it would answer Ctrl-C by waiting for the requests under way.
        threading.Thread(target=server.run, daemon=True).start()
        yield f"http://{_LOOPBACK}:{listener.getsockname()[1]}/"
