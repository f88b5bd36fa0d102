"""Against a stand-in for PVGIS on the loopback address."""

import email.utils
import os
import re
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
from pvgis_stand_in import AT_SEA, Reply, StandIn, hours, refusal, series
from urllib3.util import retry

from slowfade.device.scenario.place import Place
from slowfade.device.site import pvgis as client
from slowfade.device.site.fetching import read_cache, weather_at
from slowfade.device.site.pvgis import address
from slowfade.errors import InputError
from slowfade.logs.options import ReadOptions

BERLIN = Place(latitude=52.5, longitude=13.4)


def fetch(place=BERLIN, progress=None):
    return weather_at(place, ReadOptions(), progress).content


def cached_files():
    return [path for path in Path(os.environ["XDG_CACHE_HOME"]).rglob("*") if path.is_file()]


def refused(place=BERLIN):
    """The message, which must name the other way in; and nothing may have been kept."""
    with pytest.raises(InputError) as error:
        fetch(place)
    assert "--weather" in str(error.value)
    assert "--weather" not in error.value.faults["site"]
    assert cached_files() == []
    return str(error.value)


@pytest.fixture
def pauses(monkeypatch):
    """The seconds of each pause, which is not waited for."""
    asked = []
    monkeypatch.setattr(retry, "time", SimpleNamespace(sleep=asked.append, time=time.time))
    return asked


@pytest.fixture(scope="module")
def whole():
    return series(hours(52.5, 13.4), 52.5, 13.4).body


def is_cached(place):
    return read_cache(place, address()) is not None


def test_all_years_are_asked_for_once_and_the_user_is_told_only_then(pvgis, caplog):
    stages = set()
    assert not is_cached(BERLIN)
    first = fetch(progress=lambda stage, _: stages.add(stage))
    assert is_cached(BERLIN)
    assert fetch() == first
    (query,) = pvgis.queries
    assert query.items() >= {"lat": "52.5", "lon": "13.4", "angle": "0", "components": "1"}.items()
    assert not query.keys() & {"startyear", "endyear"}
    (notice,) = caplog.messages
    assert f"52.5 N, 13.4 E to PVGIS at 127.0.0.1:{pvgis.server_port}" in notice
    assert stages == {"Fetching the weather from PVGIS"}


def test_the_cache_tells_places_and_servers_apart_but_not_a_trailing_slash(pvgis, monkeypatch):
    monkeypatch.setenv("SLOWFADE_PVGIS_URL", pvgis.url.rstrip("/"))
    one_year = fetch()
    monkeypatch.setenv("SLOWFADE_PVGIS_URL", pvgis.url)
    assert is_cached(BERLIN)
    for latitude, longitude in [(-52.5, 13.4), (52.5, -13.4), (13.4, 52.5), (52.501, 13.4)]:
        assert not is_cached(Place(latitude=latitude, longitude=longitude))
    with StandIn(years=2) as other:
        monkeypatch.setenv("SLOWFADE_PVGIS_URL", other.url)
        assert fetch().count(b"\n") == one_year.count(b"\n") + 8760


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda old: old[:-500], lambda old: old[:900] + b"???" + old[903:]],
    ids=["empty", "cut", "changed"],
)
def test_a_damaged_cache_is_fetched_again(pvgis, damage):
    first = fetch()
    (path,) = cached_files()
    path.write_bytes(damage(path.read_bytes()))
    assert fetch() == fetch() == first
    assert len(pvgis.queries) == 2


def test_a_cache_that_cannot_be_written_loses_no_answer(pvgis, tmp_path, monkeypatch, caplog):
    (tmp_path / "a file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "a file"))
    assert b"PVGIS (c) European Union" in fetch()
    assert "could not be kept" in caplog.text


def test_threads_that_fetch_at_once_leave_one_whole_file(pvgis, caplog):
    with ThreadPoolExecutor(4) as pool:
        contents = set(pool.map(fetch, [BERLIN] * 4))
    assert contents == {fetch()}
    assert len(cached_files()) == 1
    assert "could not be kept" not in caplog.text


def test_a_busy_server_is_asked_again_after_a_pause(pvgis, pauses):
    in_half_a_minute = email.utils.formatdate(time.time() + 30, usegmt=True)
    pvgis.replies += [
        refusal(429, "Slow down"),
        Reply(529, b"<html>Overloaded</html>", {"Retry-After": "7"}),
        Reply(503, b"{}", {"Retry-After": "soon"}),
        Reply(429, headers={"Retry-After": in_half_a_minute}),
    ]
    assert b"20231231:2300" in fetch()
    assert pauses[:3] == [1, 7, 4]
    assert 8 < pauses[3] <= 30


@pytest.mark.parametrize("status", [429, 503, 529])
def test_a_server_that_stays_busy_is_given_up(pvgis, pauses, status):
    pvgis.replies += [refusal(status, "Overloaded")] * 9
    assert "too busy" in refused()
    assert pauses == [1, 2, 4, 8]
    assert len(pvgis.queries) == 5


def test_no_one_is_kept_waiting_for_an_hour(pvgis, pauses):
    pvgis.replies.append(refusal(429, "Slow down", Retry_After="3600"))
    assert "too busy" in refused()
    assert pauses == []


def test_the_sea_is_named_with_the_swapped_pair(pvgis):
    message = refused(Place(latitude=AT_SEA[0], longitude=AT_SEA[1]))
    assert "36 N, 20 W" in message
    assert "over the sea" in message
    assert "-20,36" in message
    assert len(pvgis.queries) == 1


@pytest.mark.parametrize(
    "words", ["Please, select another database (PVGIS-ERA5)", "seasonal: Incorrect value", ""]
)
def test_another_refusal_is_passed_on_and_not_blamed_on_the_sea(pvgis, words):
    pvgis.replies.append(refusal(400, words))
    message = refused()
    assert words in message
    assert not re.search(r"\bsea\b|swapped|coast|proxy", message)


def test_a_wrong_address_is_named_and_the_right_one_works(pvgis, monkeypatch):
    retired = pvgis.url.replace("v5_3", "v5_1")
    monkeypatch.setenv("SLOWFADE_PVGIS_URL", retired)
    assert "(HTTP 404). Correct or unset SLOWFADE_PVGIS_URL" in refused()

    monkeypatch.delenv("SLOWFADE_PVGIS_URL")
    monkeypatch.setattr(client, "_ADDRESS", retired)
    message = refused()
    assert "may have moved" in message
    assert "proxy" not in message
    monkeypatch.setenv("SLOWFADE_PVGIS_URL", pvgis.url)
    assert b"20231231:2300" in fetch()


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (Reply(200, b"\n<!DOCTYPE html><h1>Hotel</h1>"), "sign in"),
        (Reply(511), "sign in"),
        (Reply(200, b""), "cut short"),
        (Reply(200, b'{"message": "hello"}'), "usual form"),
        (Reply(502, b"<html>Bad gateway</html>"), "fault of its own (HTTP 502)"),
        (refusal(500, "Oops\x1b[2J"), "(HTTP 500: Oops[2J)"),
        (Reply(200, b"[1]"), "usual form"),
        (Reply(200, b"\xff\xfe"), "usual form"),
        (Reply(403), "proxy"),
    ],
)
def test_a_reply_that_is_no_weather_is_explained(pvgis, reply, message):
    pvgis.replies.append(reply)
    assert message in refused()
    assert len(pvgis.queries) == 1


def test_a_cut_reply_is_refused_whether_or_not_its_length_shows_it(pvgis, whole):
    pvgis.replies += [Reply(body=whole, sent_bytes=50_000), Reply(body=whole[:50_000])]
    assert "cut short" in refused()
    assert "cut short" in refused()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda table: table[:2000],
        lambda table: table.drop(columns="T2m"),
        lambda table: table.assign(**{"Gb(i)": 0, "Gd(i)": 0}),
    ],
    ids=["a season", "no temperature", "no light"],
)
def test_a_reply_without_a_year_of_weather_is_refused(pvgis, spoil):
    pvgis.replies.append(series(spoil(hours(52.5, 13.4)), 52.5, 13.4))
    assert "incomplete" in refused()


@pytest.mark.parametrize("limit", ["_SILENT_SECONDS", "_WHOLE_SECONDS"])
def test_a_reply_that_stalls_times_out(pvgis, whole, monkeypatch, limit):
    monkeypatch.setattr(client, limit, 0.3)
    pvgis.replies.append(Reply(body=whole, sent_bytes=100, hangs=True))
    assert "timed out" in refused()


def test_no_network_is_named(pvgis, monkeypatch):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        port = not_listening.getsockname()[1]
        monkeypatch.setenv("SLOWFADE_PVGIS_URL", f"http://me:secret@127.0.0.1:{port}")
        assert f"Cannot reach PVGIS at 127.0.0.1:{port}." in refused()


def test_without_the_stand_in_a_test_has_no_address():
    with pytest.raises(InputError, match="SLOWFADE_PVGIS_URL is no web address"):
        client.address()
