"""The loop of an always-on device: its charger, a battery with a voltage, and its firmware.

The firmware is called every few minutes while anything is about to change, and otherwise up to an
hour apart. But in most slots nothing can switch: the terminal voltage stays within a window, and no
timer runs out. `fast_forward` passes each of those in one step, and winds the firmware's timers on
afterwards. The result is that of `step` alone, but for rounding.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from slowfade.common.compiled import compiled_in_place, inlined
from slowfade.device.simulation.controller import Program
from slowfade.device.simulation.device import (
    NO_DATE,
    RESET_DATE,
    RIGHT_DATE,
    SHIFTED_DATE,
    Circuit,
    Device,
    Hardware,
)
from slowfade.device.simulation.firmware import (
    DAY,
    FOREVER,
    FROZEN,
    FULL_LEFT,
    LAST_MILLIVOLTS,
    NO_RULE,
    SAVE_PENDING,
    STATE,
    STOP_PENDING,
    UNKNOWN,
    Rule,
    control,
    is_frozen,
    quiet_readings,
    wind_on,
)
from slowfade.device.simulation.trace import (
    CHARGE,
    CHARGED,
    DIRECT,
    DOWN,
    DRAWN,
    DROPPED,
    LEAKED,
    NO_SERIES,
    ROWS_WITH_BALANCE,
    SAVING,
    SERVED,
    STORED,
)
from slowfade.device.site.record import Record

TAIL = 0.005  # of the capacity: a charger counts the battery as full this far short of its voltage
_WAKE_CLEARANCE = 0.01  # of the capacity, above the level at which the board shuts down
_MONTHS_FROM_15_MAY = np.roll(
    np.repeat(np.arange(1, 13), (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)), -134
)

_ROUNDING_VOLTS = 1e-9


class Timeline(NamedTuple):
    """(slots,) arrays. Energy is in Wh; `tops` are the charges at which a fuel gauge stops it."""

    harvest: np.ndarray
    load: np.ndarray
    chargeable: np.ndarray
    celsius: np.ndarray
    month: np.ndarray
    tops: np.ndarray
    slot_seconds: int
    mean_load: float


class Setup(NamedTuple):
    """What stays the same during a replay. `state` is room for the firmware's."""

    weather: Timeline
    hardware: Hardware
    circuit: Circuit
    rule: Rule
    has_firmware: bool
    state: np.ndarray


# What changes as a board runs. Energy is in Wh.
_BOARD = np.dtype(
    [
        ("charge", float),
        ("watts", float),  # into the battery, in the last step
        ("running", bool),
        ("since", np.int64),  # seconds since the last boot or shutdown
        ("enabled", bool),  # the firmware lets the charger run
        ("saving", bool),
        ("finished", bool),  # the charger has filled the battery, and waits for it to sink
        ("set_volts", float),
        ("full", float),  # the charge at `set_volts`
        ("floor", float),  # the charge at which the board shuts down
        ("restart", float),
        # The slot so far, with times in hours:
        ("slot_charge", float),
        ("down", float),
        ("saved", float),
        ("dropped", float),
        ("stored", float),
        ("drawn", float),
        ("charged", float),
        ("direct", float),
        ("leaked", float),
        # All slots so far:
        ("all_dropped", float),
        ("all_saved", float),
    ],
    align=True,
)
Board = Any
"""One record of `_BOARD`."""


def new_board() -> Board:
    return np.zeros(1, _BOARD)[0]


@inlined
def resting_volts(circuit: Circuit, hardware: Hardware, charge: float) -> float:
    curve = circuit.ocv
    percent = charge * (100 / hardware.capacity)
    below = np.uint32(min(percent, 99.0))
    return curve[below] + (percent - below) * (curve[below + 1] - curve[below])


@inlined
def _charge_at(circuit: Circuit, hardware: Hardware, volts: float) -> float:
    """The inverse of `resting_volts`."""
    curve = circuit.ocv
    above = 0
    while above <= 100 and curve[above] < volts:
        above += 1
    percent = float(min(above, 100))
    if 0 < above <= 100:
        percent -= (curve[above] - volts) / (curve[above] - curve[above - 1])
    return hardware.capacity * (percent / 100)


@inlined
def volts_a_watt(circuit: Circuit) -> float:
    return circuit.ohms / circuit.nominal_volts


@inlined
def read_millivolts(circuit: Circuit, terminal_volts: float) -> int:
    return int(1000 * (terminal_volts + circuit.meter_error) + 0.5)


@inlined
def read_celsius(weather: Timeline, circuit: Circuit, slot: int) -> int:
    return math.floor(weather.celsius[slot]) if circuit.thermometer else UNKNOWN


@inlined
def known_month(circuit: Circuit, true_month: int, uptime: int) -> int:
    if circuit.date == RESET_DATE:
        return _MONTHS_FROM_15_MAY[uptime // DAY % 365]
    if circuit.date == SHIFTED_DATE:
        return (true_month + 5) % 12 + 1
    return true_month if circuit.date == RIGHT_DATE else 0


@compiled_in_place
def switch_on(setup: Setup, board: Board) -> None:
    """Set a new board's levels. It starts empty and down."""
    weather = setup.weather
    hardware = setup.hardware
    circuit = setup.circuit
    board.floor = hardware.capacity * hardware.reserve
    board.restart = hardware.capacity * hardware.restart
    if circuit.shutdown_volts:
        sag = volts_a_watt(circuit) * weather.mean_load * 3600 / weather.slot_seconds
        board.floor = max(board.floor, _charge_at(circuit, hardware, circuit.shutdown_volts + sag))
    if circuit.wake_volts:
        board.restart = board.floor + hardware.capacity * _WAKE_CLEARANCE
    board.set_volts = circuit.charger_volts
    board.full = _charge_at(circuit, hardware, board.set_volts)
    board.charge = board.slot_charge = board.floor
    board.enabled = True


@inlined
def poll(setup: Setup, board: Board, slot: int) -> None:
    """The board wakes or reboots, the firmware decides, and a finished charger may start again."""
    weather, hardware, circuit, rule, has_firmware, state = setup
    terminal = resting_volts(circuit, hardware, board.charge)
    terminal += volts_a_watt(circuit) * board.watts
    if not board.running:
        if board.since >= circuit.wake_seconds:
            board.running = board.charge >= board.restart and terminal >= circuit.wake_volts
            board.since = 0
    elif circuit.reboot_seconds and board.since >= circuit.reboot_seconds:
        state[:] = 0
        board.since = 0
    if board.running and has_firmware:
        enabled, setting, saving = control(
            rule,
            state,
            read_millivolts(circuit, terminal),
            read_celsius(weather, circuit, slot),
            board.since,
            known_month(circuit, weather.month[slot], board.since),
        )
        board.enabled = enabled != 0
        board.saving = saving != 0
        if circuit.settable and setting / 1000 != board.set_volts:
            board.set_volts = setting / 1000
            board.full = _charge_at(circuit, hardware, board.set_volts)
    if board.finished and terminal < board.set_volts - circuit.recharge_drop:
        board.finished = False


@inlined
def powers(
    setup: Setup, slot: int, duty: float, may_charge: bool
) -> tuple[float, float, float, float]:
    """In watts: what the battery is offered, is asked for and cannot give; and the direct path's.

    The board draws the share `duty` of its usual load.
    """
    weather = setup.weather
    hardware = setup.hardware
    slots_an_hour = 3600 / weather.slot_seconds
    harvest = weather.harvest[slot] * slots_an_hour
    wanted = weather.load[slot] * slots_an_hour * duty
    direct = 0.0
    if hardware.direct:
        direct = min(wanted, harvest / hardware.direct)
        harvest -= direct * hardware.direct
        wanted -= direct
    offered = 0.0
    if may_charge and weather.chargeable[slot]:
        offered = min(harvest, hardware.most_charge * slots_an_hour)
    short = max(wanted - offered - hardware.most_draw * slots_an_hour, 0.0)
    return offered, wanted - short + setup.circuit.drain_watts, short, direct


@inlined
def step_seconds(setup: Setup, board: Board, charging: bool) -> int:
    """The time until the firmware's next call: short wherever something may soon switch."""
    circuit = setup.circuit
    state = setup.state
    if state[STOP_PENDING] or state[SAVE_PENDING] or (state[FROZEN] and not board.enabled):
        return circuit.step_seconds
    if not charging:
        return max(circuit.longest_step_seconds, circuit.step_seconds)
    if not board.running or (setup.rule.holds[0] and not state[FULL_LEFT]):
        return circuit.step_seconds
    return max(circuit.longest_step_seconds // 3, circuit.step_seconds)


@inlined
def _seconds_until_restart(board: Board, offered: float, most: int) -> int:
    """The step of an ideal board, in which nothing else can switch. It is at most `most`."""
    if board.running or offered <= 0:
        return most
    seconds = 3600 * (board.restart - board.charge) / offered
    return max(math.ceil(min(seconds, most)), 1)


@inlined
def _shut_down(setup: Setup, board: Board) -> None:
    """Stop the board. Its charger goes on at the voltage last set, unless its pin is latched."""
    board.running = False
    board.since = 0
    board.enabled = board.enabled or not setup.circuit.latches
    board.saving = False
    setup.state[:] = 0


@inlined
def _charging_watts(
    setup: Setup, board: Board, slot: int, offered: float, asked: float, hours: float
) -> float:
    """The power into the battery, which the charger holds back near its voltage or a ceiling."""
    circuit = setup.circuit
    top = min(board.full, setup.weather.tops[slot]) if board.running else board.full
    room = top - board.charge
    headroom = board.set_volts - resting_volts(circuit, setup.hardware, board.charge)
    watts = offered - asked
    if watts * hours <= room and watts * volts_a_watt(circuit) <= headroom:
        return watts
    most = room / hours
    if circuit.ohms:  # the charger holds the terminals at its voltage, so the current falls
        most = min(most, headroom / volts_a_watt(circuit))
    return min(offered, max(most + asked, 0.0)) - asked


@inlined
def step(setup: Setup, board: Board, slot: int, seconds_left: int) -> int:
    """Until the firmware's next call, or the slot's end. Returns the seconds that passed."""
    weather = setup.weather
    charge = board.charge
    running = board.running
    duty = 0.0
    if running:
        duty = setup.circuit.saving_share if board.saving else 1.0
    offered, asked, short, direct = powers(setup, slot, duty, board.enabled and not board.finished)
    seconds = min(step_seconds(setup, board, offered > 0), seconds_left)
    if setup.circuit.is_ideal:
        seconds = _seconds_until_restart(board, offered, seconds_left)
    hours = seconds / 3600

    watts = offered - asked
    if offered > 0:
        watts = _charging_watts(setup, board, slot, offered, asked, hours)
    after = charge + watts * hours
    charged = (watts + asked) * hours
    drained = setup.circuit.drain_watts * hours
    if offered > asked and after >= board.full - TAIL * setup.hardware.capacity:
        board.finished = True

    load = weather.load[slot] * (3600 / weather.slot_seconds)
    on = 1.0 if running else 0.0  # the share of the step
    board.since += seconds
    if after < board.floor:
        if running and watts < 0:
            on = max((charge - board.floor) / (charge - after), 0.0)
            after = min(charge, board.floor) + offered * hours * (1 - on)
            charged = charged * on + offered * hours * (1 - on)
            drained *= on
            watts = offered
            _shut_down(setup, board)
        drained += min(after, 0.0)  # an empty battery has nothing for the charger
        after = max(after, 0.0)
    if on < 1 or short:
        board.down += (1 - on) * hours
        board.dropped += (load * (1 - on) + short * on) * hours
    if load * duty < load:
        board.saved += on * hours
    board.stored += max(after - charge, 0.0)
    board.drawn += max(charge - after, 0.0)
    board.charged += charged
    board.direct += direct * hours * on
    board.leaked += drained
    board.charge = after
    board.watts = watts
    return seconds


@inlined
def close_slot(setup: Setup, board: Board, slot: int, series: np.ndarray) -> None:
    """Record a slot, and begin the next."""
    if series.size:
        slots_an_hour = 3600 / setup.weather.slot_seconds
        series[CHARGE, slot] = board.slot_charge
        series[SERVED, slot] = setup.weather.load[slot] - board.dropped
        series[DROPPED, slot] = board.dropped
        series[DOWN, slot] = board.down * slots_an_hour
        series[SAVING, slot] = board.saved * slots_an_hour
        series[STORED, slot] = board.stored
        series[DRAWN, slot] = board.drawn
    if len(series) == ROWS_WITH_BALANCE:
        series[CHARGED, slot] = board.charged
        series[DIRECT, slot] = board.direct
        series[LEAKED, slot] = board.leaked + board.charge * (1 - setup.hardware.retention)
    board.all_dropped += board.dropped
    board.all_saved += board.saved
    board.down = board.saved = board.dropped = board.stored = board.drawn = 0.0
    board.charged = board.direct = board.leaked = 0.0
    board.charge *= setup.hardware.retention
    board.slot_charge = board.charge


@inlined
def _quiet_volts(setup: Setup, board: Board, hold: int) -> tuple[float, float, int]:
    """The terminal voltages between which nothing switches, and for how many seconds."""
    circuit = setup.circuit
    low = -math.inf
    high = math.inf
    seconds = FOREVER
    if setup.has_firmware:
        lowest, highest, seconds = quiet_readings(setup.rule, setup.state, hold)
        low = (lowest - 0.5) / 1000 - circuit.meter_error
        high = (highest + 0.5) / 1000 - circuit.meter_error
    if board.finished:
        low = max(low, board.set_volts - circuit.recharge_drop)
    if circuit.reboot_seconds:
        seconds = min(seconds, circuit.reboot_seconds - board.since)
    if circuit.date == RESET_DATE:  # its month may end with any day of uptime
        seconds = min(seconds, DAY - board.since % DAY)
    return low + _ROUNDING_VOLTS, high - _ROUNDING_VOLTS, seconds


@inlined
def fast_forward(setup: Setup, board: Board, first: int, end: int, series: np.ndarray) -> int:
    """Pass the whole slots in which nothing switches, from `first`. Returns the next slot."""
    weather, hardware, circuit, rule, has_firmware, state = setup
    if not board.running or state[STOP_PENDING] or state[SAVE_PENDING]:
        return first
    hold = rule.holds[known_month(circuit, weather.month[first], board.since)]
    low, high, seconds_left = _quiet_volts(setup, board, hold)
    watches_the_month = hold != 0 and circuit.date != NO_DATE
    duty = circuit.saving_share if board.saving else 1.0
    may_charge = board.enabled and not board.finished
    nearly_full = board.full - TAIL * hardware.capacity
    hours = weather.slot_seconds / 3600
    drop_a_watt = volts_a_watt(circuit)

    charge = board.charge
    since = board.since
    slot = max(first, 0)
    resting = resting_volts(circuit, hardware, charge)
    terminal = resting + drop_a_watt * board.watts
    millivolts = state[LAST_MILLIVOLTS]
    changed = since  # the uptime at which that reading was first taken
    charging = False
    saved = 0.0
    while slot < end and seconds_left >= weather.slot_seconds and low < terminal < high:
        # Stop before a slot in which the date or the thermometer changes the command.
        if watches_the_month and weather.month[slot] != weather.month[first]:
            break
        celsius = read_celsius(weather, circuit, slot)
        if circuit.thermometer and is_frozen(rule, state, celsius) != state[FROZEN]:
            break

        # Or in which the battery runs out, fills up, or leaves the window of voltages.
        offered, asked, short, _ = powers(setup, slot, duty, may_charge)
        watts = offered - asked
        after = charge + watts * hours
        if short or min(charge, after) < board.floor:
            break
        next_resting = resting_volts(circuit, hardware, after * hardware.retention)
        lowest = min(resting, next_resting) + drop_a_watt * watts
        highest = resting + drop_a_watt * watts
        if offered > 0:
            highest = max(resting, resting_volts(circuit, hardware, after)) + drop_a_watt * watts
            if max(charge, after) >= min(nearly_full, weather.tops[slot]):
                break
            if highest >= board.set_volts:
                break
        if lowest <= low or highest >= high:
            break

        # Nothing switches, so the slot passes in one step.
        if hold and read_millivolts(circuit, terminal) != millivolts:
            millivolts = read_millivolts(circuit, terminal)
            changed = since
        is_saving = duty < 1 and weather.load[slot] > 0
        saved += hours * is_saving
        if series.size:
            series[CHARGE, slot] = charge
            series[SERVED, slot] = weather.load[slot]
            series[DROPPED, slot] = series[DOWN, slot] = 0.0
            series[SAVING, slot] = is_saving
            series[STORED, slot] = max(after - charge, 0.0)
            series[DRAWN, slot] = max(charge - after, 0.0)
        board.watts = watts
        charging = offered > 0
        charge = after * hardware.retention
        resting = next_resting
        terminal = resting + drop_a_watt * watts
        since += weather.slot_seconds
        seconds_left -= weather.slot_seconds
        slot += 1

    if slot > first and has_firmware:
        last_step = (weather.slot_seconds - 1) % step_seconds(setup, board, charging) + 1
        wind_on(
            rule, state, hold, millivolts, began=board.since, changed=changed, now=since - last_step
        )
    board.charge = board.slot_charge = charge
    board.since = since
    board.all_saved += saved
    return slot


class Totals(NamedTuple):
    """The load dropped in Wh, and the hours spent saving."""

    dropped: float
    saving_hours: float


@compiled_in_place
def _replay(
    setup: Setup, board: Board, end: int, series: np.ndarray, most_dropped: float
) -> tuple[float, float]:
    """Until the slot `end`. Returns the fields of `Totals`."""
    slot: Any = np.int64(0)  # for a plain 0, Numba would compile each step a second time
    seconds_left = setup.weather.slot_seconds
    may_skip = len(series) < ROWS_WITH_BALANCE  # only `step` keeps the balance
    board.all_dropped = board.all_saved = 0.0
    while slot < end and board.all_dropped <= most_dropped:
        poll(setup, board, slot)
        if may_skip and seconds_left == setup.weather.slot_seconds:
            reached = fast_forward(setup, board, slot, end, series)
            if reached > slot:
                slot = reached
                continue
        seconds_left -= step(setup, board, slot, seconds_left)
        if not seconds_left:
            close_slot(setup, board, slot, series)
            slot += 1
            seconds_left = setup.weather.slot_seconds
    return board.all_dropped, board.all_saved


@lru_cache(maxsize=8)
def _steady(value: float, slots: int) -> np.ndarray:
    """Shared by many replays, and so never to be changed."""
    return np.full(slots, value, dtype=float)


def _timeline(weather: Record, device: Device, ceilings: np.ndarray | None) -> Timeline:
    slots = len(weather.load)
    tops = _steady(math.inf, slots)
    if ceilings is not None:
        share = np.where(ceilings == 100, 1, ceilings / 100 - device.gauge_error)
        tops = np.repeat(device.capacity_wh * np.minimum(share, 1), slots // len(ceilings))
    celsius = weather.celsius
    if celsius is None:
        celsius = _steady(device.settings.aging.temperature_celsius, slots)
    return Timeline(
        harvest=weather.harvest,
        load=weather.load,
        chargeable=weather.chargeable,
        celsius=celsius,
        month=weather.month,
        tops=tops,
        slot_seconds=round(3600 * weather.slot_hours),
        mean_load=weather.total_load / slots,
    )


def _ideal(circuit: Circuit) -> Circuit:
    """A board that fills its battery at full power, and stops and restarts by a perfect gauge."""
    return circuit._replace(
        ohms=0.0,
        charger_volts=math.inf,
        recharge_drop=0.0,
        shutdown_volts=0.0,
        wake_volts=0.0,
        wake_seconds=0,
        drain_watts=0.0,
        is_ideal=True,
    )


def run_board(
    weather: Record,
    device: Device,
    program: Program,
    series: np.ndarray = NO_SERIES,
    most_dropped: float = math.inf,
) -> Totals:
    """Replay the weather into `series`, and give up once more than `most_dropped` Wh are lost.

    The board is ideal if the scenario names none and no rule reads its voltage, and for foresight.
    """
    has_voltages = device.settings.board is not None or program.rule is not None
    is_ideal = program.has_foresight or not has_voltages
    setup = Setup(
        weather=_timeline(weather, device, program.ceilings),
        hardware=device.hardware,
        circuit=_ideal(device.circuit) if is_ideal else device.circuit,
        rule=NO_RULE if program.rule is None else program.rule,
        has_firmware=program.rule is not None,
        state=np.zeros(STATE, dtype=np.int64),
    )
    board = new_board()
    switch_on(setup, board)
    _replay(setup, board, weather.first_year, NO_SERIES, math.inf)
    if program.has_foresight:  # the lead-in looked ahead to another year
        needed = min(setup.weather.tops[0] + weather.load[0], device.capacity_wh)
        board["charge"] = board["slot_charge"] = needed
        board["running"] = True
    dropped, saving_hours = _replay(setup, board, len(weather.load), series, most_dropped)
    return Totals(dropped, saving_hours)
