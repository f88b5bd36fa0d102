"""The evidence for designs, aging laws and the reader, from the stored benchmark results."""

import pandas as pd

from generated.markdown import Blocks, benchmark, benchmark_table, paragraphs, table
from slowfade.device.api import start_design
from slowfade.device.controllers.ceilings import LEAST_MARGINS
from slowfade.device.words import life_text


def _site(file_name: str) -> str:
    return file_name.partition("_")[0].title()


def ceilings_headline() -> str:
    cases = benchmark("seasons").query("cell == 'li-ion'")
    medians = cases.groupby(cases.site.map(_site))[["over_no_cap", "ratio"]].median()
    richland, karachi = medians.loc["Richland"], medians.loc["Karachi"]
    return paragraphs(
        "**A ceiling on the charge for each month** gave a lithium-ion cell a median "
        f"{richland.over_no_cap:.1f} times the life that it had with full charging, in Richland, "
        "Washington. Against one fixed ceiling that was chosen with hindsight, the gain was "
        f"{richland.ratio:.1f} times there, but {karachi.ratio:.1f} in Karachi, which has no dark "
        "season. Monthly ceilings need a fuel gauge and the date."
    )


def control_headline() -> str:
    cases = benchmark("boards").query("site.str.startswith('richland')").set_index("case")
    switch = cases.loc["A switch, no clock"]
    rival = cases.loc["The simple rule in its place"]
    saving = cases.loc["A saving mode"]
    return paragraphs(
        "**The exported C function** needs only a switch for the charger and the battery's "
        f"voltage. In Richland it gave one cell at least {switch.least_gain:.2f} times its "
        f"life, where a simple fixed rule gave {rival.least_gain:.2f}. Other makes of cell gain "
        "less. With a power-saving mode, it cut the time that an undersized node was down from "
        f"{saving.down_without_control:.1%} to {saving.most_down:.2%}, by saving for "
        f"{saving.most_saving:.0%} of the time."
    )


def unseen_years() -> str:
    scores = benchmark("unseen_years").set_index("controller")
    life = {name: life_text(score) for name, score in scores.iterrows()}
    schedule = scores.loc["schedule"]
    return paragraphs(
        "The picture shows a 40 mW device in Richland, with a 5 W panel and a `li-ion` cell of "
        f"9.6 Wh, on {schedule.unseen_years} years that its design never saw. With no cap, the "
        f"battery lasts {life['serve_at_once']}. With monthly ceilings it lasts "
        f"{life['schedule']}, and the device is down {schedule.hours_down_per_year:.0f} hours a "
        f"year. The hindsight cap, for the same time down, gives {life['hindsight_cap']}."
    )


def _seasons_row(site: str, cell: str, cases: pd.DataFrame) -> list[str]:
    over_cap = cases.ratio
    return [
        _site(site),
        f"`{cell}`",
        str(len(cases)),
        f"{over_cap.median():.2f} ({over_cap.min():.2f} to {over_cap.max():.2f})",
        f"{cases.over_no_cap.median():.2f} ({cases.least_over_no_cap.min():.2f})",
        f"{cases.of_foresight.median():.0%}",
        f"{cases.kept.mean():.0%}",
    ]


def seasons() -> str:
    header = (
        "Site",
        "Cell",
        "Cases",
        "Against the hindsight cap: median (range)",
        "Against no cap: median (least of any cell)",
        "Against foresight: median",
        "Limit kept",
    )
    groups = benchmark("seasons").query("cell in ('li-ion', 'lfp')").groupby(["site", "cell"])
    return table(header, (_seasons_row(site, cell, cases) for (site, cell), cases in groups))


def kits() -> str:
    trials = benchmark("kits").groupby(["margin", "years_seen"], sort=False).sum(numeric_only=True)
    header = ("Margin", "Years seen", "Kits", "Other years got through", "Kits that never failed")
    rows = [
        (
            *trial,
            kits.kits,
            f"{kits.years_passed / kits.years:.1%}",
            f"{kits.kits_passed / kits.kits:.0%}",
        )
        for trial, kits in trials.iterrows()
    ]
    return table(header, rows)


def _december_wh(file: str, ring: int) -> float:
    panel = {"file": file, "panel_watts": 1, "tilt_degrees": 50, "horizon_degrees": ring}
    scenario = {"harvest": panel, "board": "rak4631", "battery": {"capacity_mah": 3000}}
    weather = start_design(scenario).weather
    return weather.harvest[weather.month == 12].sum()


def horizons() -> str:
    rings = (10, 20, 35)
    files = {"Greensboro, 36 N": "pvlib:723170TYA.CSV", "Sand Point, 55 N": "pvlib:703165TY.csv"}
    rows = []
    for place, file in files.items():
        in_the_open = _december_wh(file, ring=0)
        shares = [f"{_december_wh(file, ring) / in_the_open:.0%}" for ring in rings]
        rows.append([f"{place} (`{file}`)", *shares])
    return table(["Weather", *(f"{ring} degrees" for ring in rings)], rows)


def margins() -> str:
    """The last margin in the results stands for the one that the design chooses."""
    kept = benchmark("margins").pivot(index="years", columns="margin", values="kept")
    fixed_margins = [f"m = {margin}" for margin in kept.columns[:-1]]
    rows = [
        [years, LEAST_MARGINS[years], *(f"{share:.0%}" for share in shares)]
        for years, shares in kept.iterrows()
    ]
    return table(["Years of weather", "Floor", *fixed_margins, "As designed"], rows)


def board_trials() -> str:
    """Every case at the site with most years, and the first two at the others."""
    cases = benchmark("boards").sort_values("unseen_years", ascending=False, kind="stable")
    is_of_the_longest = cases.site == cases.site.iloc[0]
    cases = cases[is_of_the_longest | (cases.groupby("site").cumcount() < 2)]
    header = (
        "Site (unseen years)",
        "Case",
        "Panel",
        "Times the life with no control",
        "Time down",
        "With no control",
        "Time saving",
    )
    rows = [
        (
            f"{_site(case.site)} ({case.unseen_years})",
            case.case,
            f"{case.panel_watts:g} W",
            f"{case.least_gain:.2f} ({case.median_gain:.2f})",
            f"{case.most_down:.2%}",
            f"{case.down_without_control:.2%}",
            f"{case.most_saving:.1%}" if case.thresholds else "",
        )
        for case in cases.itertuples()
    ]
    return table(header, rows)


def home() -> str:
    designs = benchmark("home")
    aging = 1 - designs.aging_saved_at_equal_delay
    less_dropped = -designs.extra_dropped_at_equal_delay
    unsure = (designs.aging_saved_low < 0) & (designs.aging_saved_high > 0)
    return paragraphs(
        f"It makes {len(designs)} designs, with lives of {designs.life_years.min():.0f} to "
        f"{designs.life_years.max():.0f} years. At the same delay, the policy ages the battery "
        f"{aging.min():.0%} to {aging.max():.0%} as fast as a cap does, and drops "
        f"{less_dropped.min():.1%} to {less_dropped.max():.1%} less of the load. In "
        f"{unsure.sum()} of the {len(designs)}, the difference in aging is too small to tell "
        "from zero by its 90% interval."
    )


def speed() -> str:
    runs = benchmark("speed")
    imports, *_, first_run = runs.itertuples()
    timed = runs.dropna(subset="target")
    cells = timed.ratio.map("{:.2f}".format).mask(
        timed.ratio > timed.target, lambda cell: "**" + cell + "**"
    )
    ratios = timed.assign(cell=cells).pivot(index="device", columns="work", values="cell")
    ratios = ratios[timed.work.unique()]
    targets = timed.groupby("work", sort=False).target.first().map("{:g}".format)
    setting = paragraphs(
        f"These are for the {imports.years} years of `{imports.weather}`, on {imports.cores} cores "
        f"of an {imports.machine} processor, where the imports take {imports.seconds:.1f} seconds. "
        f"A bold figure misses its target. The first run compiles, and takes "
        f"{first_run.seconds:.0f} seconds."
    )
    rows = [*ratios.itertuples(), ("Target", *targets)]
    return f"{setting}\n\n{table(['Device', *ratios.columns], rows)}"


def aging() -> str:
    return benchmark_table(
        "aging",
        formats={
            "milliseconds": "{:.0f}",
            "fade": "{:.2%}",
            "peer_seconds": "{:.1f}",
            "peer_fade": "{:.2%}",
            "ratio": "{:.0f}",
        },
        titles={
            "years": "Years compared",
            "milliseconds": "Our milliseconds",
            "fade": "Our fade",
            "peer_seconds": "BLAST-Lite's seconds",
            "peer_fade": "BLAST-Lite's fade",
            "ratio": "Its time / ours",
        },
    )


def inference() -> str:
    return benchmark_table(
        "inference", titles={"days": "Days of weather", "wrong": "Silently wrong"}
    )


BLOCKS: Blocks = {
    "ceilings headline": ceilings_headline,
    "control headline": control_headline,
    "unseen years": unseen_years,
    "seasons": seasons,
    "horizons": horizons,
    "kits": kits,
    "margins": margins,
    "board trials": board_trials,
    "home": home,
    "speed": speed,
    "aging": aging,
    "inference": inference,
}
