"""Asking the European Commission's PVGIS for all its hours at a place.

It answers 429 to over 30 calls a second, 529 when it is overloaded, and 503 when it is down. These
pass, and so are tried again. A request that it cannot serve gets 400, with a message in JSON.
"""

import io
import logging
import math
import os
import re
import threading
import time
from concurrent.futures import Future, wait
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import pandas as pd
import requests
from requests.adapters import HTTPAdapter
from urllib3 import Retry
from urllib3.exceptions import InvalidHeader, LocationParseError, ProtocolError, ReadTimeoutError

from slowfade.cmdp.solver import Progress
from slowfade.device.scenario.place import Place, degrees_text
from slowfade.errors import InputError

ADDRESS_VARIABLE = "SLOWFADE_PVGIS_URL"
_ADDRESS = "https://re.jrc.ec.europa.eu/api/v5_3/"
_ON_LEVEL_GROUND: dict[str, Any] = {
    "angle": 0,
    "aspect": 0,
    "components": 1,
    "usehorizon": 1,
    "pvcalculation": 0,
    "outputformat": "json",
}

_CONNECT_SECONDS = 10
_SILENT_SECONDS = 60  # PVGIS sends nothing until it has computed every year
_WHOLE_SECONDS = 600  # 20 MB on a slow line
_LONGEST_PAUSE_SECONDS = 60
_TICK_SECONDS = 0.1
_BUSY = (429, 503, 529)

_TRY_LATER = "Try again later"
_CUT = "PVGIS's reply was cut short, or is not in its usual form."

_log = logging.getLogger(__name__)


class _Retry(Retry):
    """urllib3's retries, with a pause before the first too. A long pause ends them instead."""

    def get_backoff_time(self) -> float:
        return max(super().get_backoff_time(), self.backoff_factor)

    def parse_retry_after(self, retry_after: str) -> float:
        try:
            seconds = super().parse_retry_after(retry_after)
        except InvalidHeader:
            return 0
        if seconds > _LONGEST_PAUSE_SECONDS:
            raise failure("PVGIS is too busy, and asks for a long wait.")
        return seconds


class Reply(NamedTuple):
    """`hours` has PVGIS's own names for its columns, and is indexed in UTC."""

    hours: pd.DataFrame
    inputs: dict[str, Any]


def failure(problem: str, remedy: str = _TRY_LATER) -> InputError:
    """The fault is worded for a form, and the message for a command or a scenario."""
    text = f"{problem} {remedy}, or use a weather file"
    return InputError(
        f"{text} (--weather, or harvest.file in a scenario).",
        key="site",
        faults={"site": f"{text}."},
    )


def address() -> str:
    """What `seriescalc` is appended to."""
    given = os.environ.get(ADDRESS_VARIABLE, "").strip() or _ADDRESS
    try:
        parts = urlsplit(given)
        is_valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_valid = False
    if not is_valid:
        raise InputError(
            f"{ADDRESS_VARIABLE} is no web address. Write it like {_ADDRESS}, or unset it.",
            key="site",
        )
    return given.rstrip("/") + "/"


def _host(url: str) -> str:
    return urlsplit(url).netloc.rpartition("@")[2]


def _server_message(response: requests.Response) -> str:
    """Its message, without any character that could steer a terminal."""
    try:
        words = " ".join(response.json()["message"].split())
    except (ValueError, LookupError, TypeError, AttributeError):
        return ""
    return "".join(filter(str.isprintable, words[:200])).rstrip(".")


def _at_sea(place: Place, words: str) -> InputError:
    remedy = "Check that the latitude comes first and that south and west are negative"
    if abs(place.longitude) <= 90 and place.longitude != place.latitude:
        swapped = f"{degrees_text(place.longitude)},{degrees_text(place.latitude)}"
        remedy += f" (swapped, the pair is {swapped})"
    return failure(
        f'PVGIS has no weather for {place}. It says: "{words}." It covers most land, but no sea.',
        f"{remedy}. On a coast, move a little inland",
    )


def _not_found(status: int, url: str) -> InputError:
    problem = f"There is no PVGIS at the address that was asked on {_host(url)} (HTTP {status})."
    if url != _ADDRESS:
        return failure(problem, f"Correct or unset {ADDRESS_VARIABLE}")
    return failure(
        f"{problem} The service may have moved, or retired this version.",
        f"Upgrade slowfade, or set {ADDRESS_VARIABLE} to the new address",
    )


def _bad_response(response: requests.Response, place: Place, url: str) -> InputError:
    """The error for a response that holds no weather."""
    status = response.status_code
    words = _server_message(response)
    said = f"HTTP {status}: {words}" if words else f"HTTP {status}"
    is_a_page = response.content[:200].lstrip().startswith(b"<")
    if status == 511 or (response.ok and is_a_page):
        return failure(
            f"A web page came from {_host(url)} in place of the weather, as it does on a network "
            "that wants you to sign in.",
            "Sign in with a browser and try again",
        )
    if response.ok:
        return failure(_CUT, "Try again")
    if status == 400 and re.search(r"\bsea\b", words, re.IGNORECASE):
        return _at_sea(place, words)
    if status == 400:
        return failure(f"PVGIS refused the request for {place} ({said}).", "Try a place nearby")
    if status in (404, 410):
        return _not_found(status, url)
    if status in _BUSY:
        return failure(f"PVGIS is too busy to answer, or is down for now ({said}).")
    if status >= 500:
        return failure(f"PVGIS has a fault of its own ({said}).")
    remedy = "Check any proxy or firewall" if status in (401, 403, 407) else _TRY_LATER
    return failure(f"The request was refused at {_host(url)} ({said}).", remedy)


def _no_response(error: Exception, host: str) -> InputError:
    """The error for a request that got no whole response."""
    cause = error.args[0] if error.args else None
    if isinstance(error, requests.ReadTimeout) or isinstance(cause, ReadTimeoutError):
        return failure(f"PVGIS timed out: nothing came from {host} for {_SILENT_SECONDS} s.")
    if isinstance(error, requests.exceptions.ProxyError):
        return failure(f"Cannot reach PVGIS at {host} through the proxy.", "Check your proxy")
    if isinstance(error, requests.exceptions.SSLError):
        return failure(
            f"No secure connection could be made to {host}.",
            "If your network wants you to sign in, do that and try again",
        )
    if isinstance(error, requests.ConnectionError) and not isinstance(cause, ProtocolError):
        return failure(f"Cannot reach PVGIS at {host}.", "Check your network connection")
    return failure(_CUT, "Try again")


def _request(place: Place, url: str) -> requests.Response:
    """The last response, after up to four more tries while the server is busy."""
    retry = _Retry(
        total=4,
        connect=0,
        read=False,
        other=0,
        status_forcelist=_BUSY,
        backoff_factor=1,
        raise_on_status=False,
    )
    where = {"lat": degrees_text(place.latitude), "lon": degrees_text(place.longitude)}
    with requests.Session() as session:
        for scheme in ("http://", "https://"):
            session.mount(scheme, HTTPAdapter(max_retries=retry))
        return session.get(
            f"{url}seriescalc",
            params=where | _ON_LEVEL_GROUND,
            timeout=(_CONNECT_SECONDS, _SILENT_SECONDS),
        )


def _ask(place: Place, url: str) -> Reply:
    """Make the request, and have pvlib parse the response."""
    from pvlib.iotools import read_pvgis_hourly

    try:
        response = _request(place, url)
    except (OSError, LocationParseError) as error:  # those of `requests` are `OSError`
        raise _no_response(error, _host(url)) from error
    if not response.ok:
        raise _bad_response(response, place, url)
    try:
        text = io.StringIO(response.content.decode())
        hours, about = read_pvgis_hourly(text, pvgis_format="json", map_variables=False)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise _bad_response(response, place, url) from error
    return Reply(hours, about["inputs"])


def _ask_in_the_background(place: Place, url: str) -> Future[Reply]:
    """The thread is a daemon, so that a program that gives up need not wait for it."""
    reply: Future[Reply] = Future()

    def run() -> None:
        try:
            reply.set_result(_ask(place, url))
        except Exception as error:
            reply.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return reply


def fetch_hours(place: Place, url: str, progress: Progress | None = None) -> Reply:
    """Every year that PVGIS has, on level ground. Raises `InputError` with the key `site`."""
    host = _host(url)
    # Without any logging set up, a warning goes to standard error as it is.
    _log.warning("Sending the coordinates %s to PVGIS at %s, to fetch the weather.", place, host)
    reply = _ask_in_the_background(place, url)
    deadline = time.monotonic() + _WHOLE_SECONDS
    while not reply.done():
        if time.monotonic() > deadline:
            raise failure(f"PVGIS timed out: its reply was not whole after {_WHOLE_SECONDS} s.")
        if progress:
            progress("Fetching the weather from PVGIS", math.inf)
        wait([reply], timeout=_TICK_SECONDS)
    return reply.result()
