"""A damaged stored file is refused with a message, or else gives the same firmware."""

import json
import re
import shutil
from functools import cache
from pathlib import Path

import pytest

import slowfade
from slowfade.common.result_folder import LEDGER
from slowfade.device.export import source
from slowfade.device.folder import save_design
from slowfade.errors import InputError

RELEASED = Path(__file__).parents[2] / "release"
NODE = {
    "harvest": {"file": "pvlib:723170TYA.CSV", "panel_watts": 3},
    "load": {"milliamps": 20, "saving_milliamps": 5},
    "battery": {"capacity_mah": 3000},
    "board": {"name": "t-beam-1.2"},
    "target": {"life_years": 5},
}
FORMATS = ("c", "json", "csv", "table", "esphome")
MISSING = object()
TOO_ODD = (-1, 0, 1e308, 10**400, float("nan"), None, True)


class Watched(dict):
    """A part of a JSON file that notes the path of every key that is read from it."""

    def __init__(self, items, path, read):
        super().__init__({key: watch(item, (*path, key), read) for key, item in items.items()})
        self.note = lambda key: read.add((*path, key)) if key in self else None

    def __getitem__(self, key):
        self.note(key)
        return super().__getitem__(key)

    def get(self, key, default=None):
        self.note(key)
        return super().get(key, default)


def watch(part, path, read):
    return Watched(part, path, read) if isinstance(part, dict) else part


def paths(part, path=()):
    """Of every key, and of the first item of every list."""
    items = part.items() if isinstance(part, dict) else []
    for key, item in enumerate(part[:1]) if isinstance(part, list) else items:
        yield (*path, key)
        yield from paths(item, (*path, key))


def changed(text, path, value):
    branch = whole = json.loads(text)
    for key in path[:-1]:
        branch = branch[key]
    if value is MISSING:
        del branch[path[-1]]
    else:
        branch[path[-1]] = value
    return json.dumps(whole)


def exports(folder, formats):
    """The code of each export without its comments, or None if it is refused."""
    found = {}
    for form in formats:
        try:
            text = slowfade.export(folder, form, folder.parent).text
            found[form] = re.sub(r"(?s)/\*.*?\*/", "", text)
        except InputError:
            found[form] = None
    return found


def check_every_key(file, tried, formats):
    original = file.read_text()
    header = exports(file.parent, formats)["c"]
    assert header
    assert tried
    for path in tried:
        for value in (MISSING, "abort()", [[]], {"abort()": 1}, *TOO_ODD):
            file.write_text(changed(original, path, value))
            try:
                found = exports(file.parent, formats)
            except Exception as error:
                raise AssertionError(f"{path} = {value!r:.20}") from error
            if value not in TOO_ODD:
                assert found["c"] in (None, header), (path, value)


@pytest.fixture(params=["board", "waiting", "e01cc61/always_on", "efd0cc2/design"])
def unlisted(request, designed, tmp_path):
    """The folder of a design, as earlier releases leave it: without checksums."""
    folder = tmp_path / "design"
    if request.param == "board":
        slowfade.design(NODE, folder)
    elif request.param == "waiting":
        save_design(designed, folder)
    else:
        shutil.copytree(RELEASED / request.param, folder)
    (folder / LEDGER).unlink(missing_ok=True)
    return folder


@pytest.fixture(autouse=True)
def load_a_policy_once(monkeypatch):
    monkeypatch.setattr(source, "load_policy", cache(source.load_policy))


def test_no_missing_key_or_wrong_type_in_design_json_crashes_or_becomes_code(unlisted, monkeypatch):
    """The keys that are tried are those that the exports are seen to read, and their parts."""
    file = unlisted / "design.json"
    summary = json.loads(file.read_text())
    read = {("version",)}
    with monkeypatch.context() as patch:
        patch.setattr(source.stored_design, "read_summary", lambda _: watch(summary, (), read))
        formats = [form for form, text in exports(unlisted, FORMATS).items() if text]
    whole = {("rule",), ("firmware", "limits"), ("changes",)}
    tried = [
        path
        for path in paths(summary)
        if path in read or path[:-1] in whole or (path[:-1] in read and path[-1] == 0)
    ]
    check_every_key(file, tried, formats)


def test_nor_does_any_in_sensing_json(tmp_path):
    file = shutil.copytree(RELEASED / "efd0cc2/design", tmp_path / "design") / "sensing.json"
    check_every_key(file, list(paths(json.loads(file.read_text()))), ["c", "csv"])


@pytest.mark.parametrize("name", ["design.json", "sensing.json", LEDGER])
def test_no_flipped_or_cut_byte_changes_the_header(designed, name, tmp_path):
    folder = tmp_path / "design"
    save_design(designed, folder)
    header = exports(folder, ["c"])["c"]
    original = (folder / name).read_bytes()
    for place in range(0, len(original), len(original) // 20):
        before, byte, after = original[:place], original[place], original[place + 1 :]
        for middle in (bytes([byte ^ 1]) + after, bytes([byte ^ 128]) + after, after, b""):
            (folder / name).write_bytes(before + middle)
            assert exports(folder, ["c"])["c"] in ([header] if name == LEDGER else [header, None])


def test_a_changed_digit_is_refused_and_both_ways_on_work(seasonal, tmp_path):
    save_design(seasonal, tmp_path)
    file = tmp_path / "design.json"
    original = file.read_text()
    header = slowfade.export(tmp_path).text
    for encoding in ("utf-8-sig", "utf-16"):
        file.write_text(json.dumps(json.loads(original), indent="\t"), encoding, newline="\r\n")
        assert slowfade.export(tmp_path).text == header
    edited = changed(original, ("schedule", "ceiling_percent", 0), 33)

    file.write_text(edited)
    with pytest.raises(InputError, match=r"`slowfade design` again; or.*delete .*slowfade\.json"):
        slowfade.export(tmp_path)
    save_design(seasonal, tmp_path)
    assert slowfade.export(tmp_path).text == header

    file.write_text(edited)
    (tmp_path / LEDGER).unlink()
    assert "    33, " in slowfade.export(tmp_path).text


@pytest.mark.parametrize("text", ["", "[]", "null", "7", "[" * 100_000], ids=lambda text: text[:4])
def test_a_design_json_that_is_no_object_is_damaged(text, tmp_path):
    (tmp_path / "design.json").write_text(text)
    with pytest.raises(InputError, match="damaged"):
        slowfade.export(tmp_path)
