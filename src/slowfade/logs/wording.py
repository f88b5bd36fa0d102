"""The words shared by messages, scenario keys and command-line help. It imports nothing heavy."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice

from slowfade.errors import InputError, refuse

DESCRIPTIONS = {
    "column": "The value column: its name, or its position counted from 1.",
    "time_columns": "The column or columns that hold the time, by name or position.",
    "unit": "The unit of the values, such as W, kW, Wh, kWh, W/m2 or mA; for a state of charge, "
    "fraction or percent.",
    "kind": "What a value is: power, energy (per interval) or counter (cumulative).",
    "volts": "The supply voltage, which turns a log in A or Ah into power or energy.",
    "volts_column": "The column of volts by which a column of amps is multiplied.",
    "add_columns": "Further columns to add to the value column, such as a second string of panels.",
    "scale": "A factor on the values, for odd units: 0.001 turns mV into V.",
    "where": "Keep only the rows in which a column has a given value.",
    "sheet": "The worksheet of an xlsx file: its name, or its position counted from 1.",
    "encoding": "The text encoding, such as utf-8, cp1252 or shift-jis.",
    "separator": "The field separator: one character, tab or space.",
    "header_line": "The line that holds the column names, counted from 1; 0 if there is none.",
    "decimal": "The decimal mark: point or comma.",
    "date_order": "How to read 01/02/03: day-first, month-first or year-first.",
    "time_zone": "The site's time zone, such as Europe/Berlin or UTC+10. Times without an offset "
    "are read in it; others are converted to it.",
    "stamp_zone": "The zone in which times without an offset are written, if it is not the "
    "site's: often UTC.",
    "time_unit": "What a numeric time column counts: ms, s, min, h or d since the start, or unix "
    "or excel time.",
    "step_seconds": "The time between rows, for a file with no time column.",
    "start": "The local date and time of the first row, for a file with no dates or no year.",
    "stamp": "Which part of its interval a time stamp marks: start, middle or end.",
    "duplicates": "Which value stands when rows share a time and differ: first, last or mean.",
    "missing": "What absent values mean: gap, zero (every missing-value mark) or zero-at-night.",
    "missing_marks": "Further cell contents that mean no value, such as 65535.",
    "negatives": "What to do with large negative values: clip them to zero, or flip every sign "
    "and then clip.",
    "rollover": "The reading at which a counter wraps to zero.",
    "hold_seconds": "The longest time between readings that is not a gap, for logs written on "
    "change. By default 1.5 times the local step.",
    "bridge_seconds": "Fill gaps up to this long from their neighbours. They are still reported.",
}

_FLAGS = {
    "time_columns": "time-column",
    "missing_marks": "missing-mark",
    "add_columns": "add-column",
}

_SECTION: ContextVar[str | None] = ContextVar("section", default=None)
"""The section of a scenario whose file this thread is reading. Only `under` sets it."""

_LONGEST_QUOTE = 60  # characters
_MOST_OFFERED = 40


def flag(name: str) -> str:
    """The command line's flag for an option."""
    return "--" + _FLAGS.get(name, name.replace("_", "-"))


def _key(name: str, section: str) -> str:
    """An option's key in a scenario's section. A dotted name is a key already."""
    if "." in name:
        return name
    return f"{section}.{name.removeprefix(f'{section}_')}"


def option(name: str) -> str:
    """An option as a message names it: "`unit` (--unit)", or "`harvest.unit`" within `under`."""
    section = _SECTION.get()
    if section is None:
        return f"`{name}` ({flag(name)})"
    return f"`{_key(name, section)}`"


class Assumption(str):
    """A note on a choice that changes the answer. Every note that offers an option is one."""


def assumed(text: str) -> list[str]:
    """An `Assumption`, to be added to a list of notes."""
    return [Assumption(text)]


def ask(problem: str, name: str, choices: Sequence[str]) -> InputError:
    """A refusal that offers the values of one option, both in its words and as its remedies."""
    are_the_file_s_names = "column" in name or name == "sheet"
    shown = map(quoted, choices) if are_the_file_s_names else choices
    offer = either(islice(shown, _MOST_OFFERED))
    if any(map(str.isdecimal, choices)) and "column" in name:
        offer += " (a number is a position)"
    return refuse(f"{problem} Set {option(name)} to {offer}.", **{name: list(choices)})


def labelled(notes: Iterable[str], section: str) -> list[str]:
    """A reader's notes with the name of their log before them, since a scenario has several."""
    return [type(note)(f"{section.capitalize()} log: {note}") for note in notes]


def _with_keys(error: InputError, section: str) -> InputError:
    """The same error, with a section's keys in place of the options in its data."""
    details = dict(error.details)
    details["key"] = _key(error.key or "file", section)
    if error.remedies:
        details["remedies"] = []
    for remedy in error.remedies:
        details["remedies"].append({_key(name, section): value for name, value in remedy.items()})
    return InputError(str(error), **details)


@contextmanager
def under(section: str) -> Iterator[None]:
    """Read a file for a section of a scenario, so that errors and notes name its keys."""
    token = _SECTION.set(section)
    try:
        yield
    except InputError as error:
        raise _with_keys(error, section) from error
    finally:
        _SECTION.reset(token)


def quoted(text: object) -> str:
    """Show text from a file: short, and with control characters escaped."""
    shown = str(text)
    if len(shown) > _LONGEST_QUOTE:
        shown = shown[: _LONGEST_QUOTE - 3] + "..."
    return repr(shown)


def listing(items: Iterable[object], most: int = 12) -> str:
    """Such as "'a', 'b' and 3 more"."""
    shown = [quoted(item) for item in items]
    rest = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + rest


def listed(items: list[str], last: str = "and") -> str:
    """Such as "a, b and c"."""
    if len(items) <= 1:
        return "".join(items)
    return f"{', '.join(items[:-1])} {last} {items[-1]}"


def either(choices: Iterable[str]) -> str:
    """Such as "C, F or K"."""
    return listed(list(choices), last="or")


def counted(count: int, noun: str) -> str:
    """Such as "1 row" or "2,400 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def duration(seconds: float) -> str:
    """In the largest unit that it fills, such as "1.5 h"."""
    for size, name in ((86400, "d"), (3600, "h"), (60, "min")):
        if seconds >= size:
            return f"{seconds / size:.4g} {name}"
    return f"{seconds:.4g} s"


@contextmanager
def about(name: str) -> Iterator[None]:
    """Put the source's name before any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}", **error.details) from error
