"""The C header: integers only, no allocation, and tables in flash on AVR."""

import re
import textwrap
from dataclasses import dataclass
from functools import cache
from typing import Any

import jinja2
import numpy as np

from slowfade.device.controllers.policy.lookup import arrays, as_controller, build_lookup
from slowfade.device.controllers.voltage_rule import stored_rule
from slowfade.device.export.check import Check
from slowfade.device.export.source import Source
from slowfade.device.simulation import firmware
from slowfade.device.simulation.device import Limits, tick_of
from slowfade.device.site.record import DAYS_BEFORE
from slowfade.device.words import life_text, percent
from slowfade.errors import InputError
from slowfade.model.dynamics import UNLIMITED
from slowfade.model.system import Model

_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,23}")
_LARGEST_16_BIT_OBJECT = 32_767  # bytes
_AVR_READERS = {1: "pgm_read_byte", 2: "pgm_read_word", 4: "pgm_read_dword"}  # by bytes an entry
_LINE_WIDTH = 96


@dataclass(frozen=True)
class Array:
    """A constant array, in the smallest type that holds it."""

    values: np.ndarray

    @property
    def _dtype(self) -> np.dtype:
        return np.min_scalar_type(int(self.values.max()))

    @property
    def type(self) -> str:
        return f"{self._dtype.name}_t"

    @property
    def reader(self) -> str:
        """avr-libc's macro that reads such an entry from flash."""
        return _AVR_READERS[self._dtype.itemsize]

    @property
    def size(self) -> int:
        return self.values.size

    @property
    def bytes(self) -> int:
        return self.size * self._dtype.itemsize

    @property
    def text(self) -> str:
        numbers = ", ".join(map(str, self.values.ravel().tolist()))
        return textwrap.indent(textwrap.fill(numbers, _LINE_WIDTH), "    ")


def check_prefix(prefix: str) -> None:
    if not _IDENTIFIER.fullmatch(prefix):
        raise InputError(
            f"The prefix {prefix!r:.40} is no C identifier. Give up to 24 ASCII letters, digits "
            "and underscores, starting with a letter."
        )


@dataclass(frozen=True)
class Header:
    text: str
    table_bytes: int
    notes: list[str]


@cache
def template(name: str) -> jinja2.Template:
    """Load a file of `templates/`. Nothing is escaped, so no user's text may go in unchecked."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("slowfade.device.export"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"life": life_text, "percent": percent}
    return environment.get_template(name)


def render(template_name: str, prefix: str, tables: dict[str, np.ndarray], **values: Any) -> Header:
    """Fill in a header's template.

    The `tables` become constant arrays. The only text of the user's in a header is the `prefix`,
    which templates know as `p`, and in capitals as `P`.
    """
    check_prefix(prefix)
    arrays = {name: Array(np.asarray(table)) for name, table in tables.items()}
    sizes = [array.bytes for array in arrays.values()]
    text = template(template_name).render(
        p=prefix, P=prefix.upper(), tables=arrays, size=sum(sizes), unlimited=UNLIMITED, **values
    )
    notes = []
    largest = max(sizes, default=0)
    if largest > _LARGEST_16_BIT_OBJECT:
        notes.append(f"One table takes {largest:,} bytes, too many for some 8- and 16-bit targets.")
    return Header(text, table_bytes=sum(sizes), notes=notes)


def ceiling_tables(schedule: dict[str, Any], ceilings: list[int]) -> dict[str, np.ndarray]:
    """The tables that give a ceiling by date. `schedule` is a design's, as it is stored."""
    tables = {"ceilings": np.array(ceilings)}
    if volts := schedule["volts_by_percent"]:
        percents = [*ceilings, 100]  # the last is for a day of full charge
        tables["millivolts"] = np.rint(1000 * np.array(volts)[percents]).astype(int)
    if schedule["full_charge_days"]:
        tables["days_before"] = DAYS_BEFORE
    return tables


def always_on_header(
    summary: dict[str, Any], controller: str, ceilings: list[int], check: Check, prefix: str
) -> Header:
    """Print a design's numbers into `always_on.h.j2`, which includes `control.h.j2`.

    `summary` is the design's `design.json`. One from an earlier release has no rule, and so its
    header has the ceilings alone.
    """
    limits = Limits(**summary["firmware"]["limits"])
    rule = stored_rule(summary)
    is_recommended = controller == summary["verdict"]["recommended"]
    tables = ceiling_tables(summary["schedule"], ceilings)
    if rule and rule.goes_by_month:
        tables["holds"] = np.array(rule.holds)
    return render(
        "always_on.h.j2",
        prefix,
        tables,
        limits=limits,
        unit=limits.unit,
        tick=tick_of(summary["firmware"]["unit_wh"]).name,
        table=None,
        ceiling=None,
        every=summary["schedule"]["full_charge_days"],
        check=check,
        controller=controller,
        figures=summary["controllers"][controller]["replayed"],
        survives=summary.get("answer", {}).get("survives") if is_recommended else None,
        rule=rule,
        of_control=summary["controllers"]["control"]["replayed"] if rule else None,
        boot_readings=firmware.BOOT_READINGS,
        dwell=firmware.DWELL_SECONDS,
        longest_gap=firmware.LONGEST_GAP_SECONDS,
        usual_gap=firmware.USUAL_GAP_SECONDS,
        plausible_celsius=firmware.COLDEST_PLAUSIBLE,
        tick_seconds=firmware.TICK_SECONDS,
        thaw=firmware.THAW_DEGREES,
    )


def solved_header(model: Model, counts: np.ndarray, check: Check, prefix: str) -> Header:
    """The header of a solved policy, whose input is the model's state.

    `counts` are the policy's probabilities in fixed point.
    """
    lookup = build_lookup(model, counts)
    return render(
        "solved.h.j2",
        prefix,
        tables={"planes": lookup.planes, **arrays(model, lookup)},
        unit=1,
        scenario=model.scenario,
        situations=lookup.planes.shape,
        check=check,
    )


def waiting_header(source: Source, controller: str, check: Check, prefix: str) -> Header:
    """The header of a design, whose input is measurements. It computes what the replay does."""
    summary = source.replayed
    tables = {}
    policy_table = None
    fixed_ceiling = None
    full_charge_days = None
    if controller == "policy":
        assert source.policy and source.sensing
        policy_table = as_controller(source.policy, source.sensing).table
        fields = policy_table._asdict()
        tables = {name: part for name, part in fields.items() if isinstance(part, np.ndarray)}
    elif summary and controller == "schedule":
        tables = ceiling_tables(summary["schedule"], source.ceilings(controller))
        full_charge_days = summary["schedule"]["full_charge_days"]
    else:
        fixed_ceiling = source.ceilings(controller)[0]
    return render(
        "design.h.j2",
        prefix,
        tables,
        limits=source.limits,
        unit=source.limits.unit,
        tick=tick_of(source.unit_wh).name,
        table=policy_table,
        ceiling=fixed_ceiling,
        every=full_charge_days,
        check=check if summary else None,
        figures=summary["controllers"][controller]["replayed"] if summary else None,
    )
