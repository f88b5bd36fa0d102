"""A rule in words."""

from slowfade.device.always_on.control.rule import DAY, Rule, stored_rule
from slowfade.device.report.rows import Summary
from slowfade.device.report.words import MONTH_NAMES
from slowfade.device.scenario.schema import DesignScenario
from slowfade.logs.wording import listed


def _volts(millivolts: int) -> str:
    return f"{millivolts / 1000:.2f} V"


def _holds_by_month(rule: Rule) -> dict[str, int]:
    return dict(zip(MONTH_NAMES, rule.holds[1:], strict=True))


def _lower_months(rule: Rule) -> str:
    lower = [month[:3] for month, hold in _holds_by_month(rule).items() if hold < rule.holds[0]]
    return f" (lower in {listed(lower)})" if lower else ""


def what_it_does(rule: Rule, settings: DesignScenario) -> list[str]:
    """Phrases that follow "It"."""
    phrases = []
    if rule.ever_holds:
        holds = f"holds the battery near {_volts(rule.holds[0])}{_lower_months(rule)}"
        phrases.append(holds if rule.has_switch else f"sets the charger to {rule.hold_setting} mV")
        phrases.append(f"charges fully for {rule.full_seconds // DAY} days after a dark one")
    if rule.save_holding < rule.save_full:
        both = f"{_volts(rule.save_holding)}, or {_volts(rule.save_full)} after a dark day"
        phrases.append(f"saves below {both}")
    elif rule.save_full:
        phrases.append(f"saves below {_volts(rule.save_full)}")
    if settings.board and settings.board.guards_frost:
        phrases.append(
            f"stops the charger below {rule.coldest} C unless the battery is nearly flat"
        )
    return phrases


def _holding_rows(rule: Rule) -> dict[str, str]:
    hold = rule.holds[0]
    rows = {}
    if rule.has_switch:
        rows["Stops the charger at"] = _volts(hold)
        for lower in sorted(set(rule.holds) - {hold}):
            months = [month for month, own in _holds_by_month(rule).items() if own == lower]
            rows["Stops the charger at"] += f"; {_volts(lower)} in {listed(months)}"
        rows["Lets it go on"] = f"{rule.band} mV lower"
    else:
        rows["Sets the charger to"] = f"{rule.hold_setting} mV; {rule.full_setting} mV to fill"
    rows["Charges fully"] = (
        f"for {rule.full_seconds // DAY} days, once the sun has not kept that level for "
        f"{rule.patience_seconds / 3600:.0f} hours; and for {rule.boot_seconds // DAY} days after "
        "a boot far above or below it"
    )
    return rows


def rule_rows(summary: Summary) -> dict[str, str]:
    """Empty for a rule that does nothing."""
    rule = stored_rule(summary)
    assert rule is not None
    rows = _holding_rows(rule) if rule.ever_holds else {}
    if rule.save_full:
        rows["Saves below"] = _volts(rule.save_holding)
        if rule.save_holding < rule.save_full:
            rows["Saves below"] += f"; {_volts(rule.save_full)} while it charges fully"
        rows["Stops saving"] = f"{rule.save_band} mV higher"
    if rule.has_switch and summary["settings"].get("board", {}).get("thermometer"):
        rows["Stops the charger in frost"] = f"below {rule.coldest} °C"
        rows["Charges even in frost"] = (
            f"below {_volts(rule.critical)}, until the battery has reached {_volts(rule.recovered)}"
        )
    return rows
