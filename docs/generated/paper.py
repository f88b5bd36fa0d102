"""What the replication found, from the committed data of its figures; and how it is run."""

import math

import pandas as pd
import yaml

from generated.markdown import ROOT, Blocks, paragraphs


def _figure_data(name: str) -> pd.DataFrame:
    return pd.read_csv(ROOT / f"figures/{name}.csv")


def _claims() -> pd.DataFrame:
    return _figure_data("claims").set_index("name").query("kind == 'empirical'")


def _lives(reading: str) -> pd.Series:
    """In years, by policy."""
    return _figure_data("readings").set_index(["reading", "policy"]).life_years[reading]


def _gains() -> pd.Series:
    """By reading of the printed parameters, the aware life over the unaware one."""
    readings = _figure_data("readings").query("as_printed")
    lives = readings.pivot(index="reading", columns="policy", values="life_years")
    return lives.aware / lives.unaware


def _tally() -> str:
    claims = _claims()
    counts = claims.verdict.value_counts()
    return (
        f"Of the paper's {len(claims)} empirical claims, {counts['holds']} hold and "
        f"{counts['fails']} fail; the rest hold in part, or cannot be settled from its text."
    )


def paper_headline() -> str:
    lives = _lives("default")
    gains = _gains()
    longer = gains[gains > 1]
    return paragraphs(
        "**What we found.** The paper's idea holds. Its policy takes the battery's life at heavy "
        f"load from {lives.unaware:.1f} years to {lives.aware:.1f}, though only by throwing away "
        "part of the harvest, and by an aging law that rewards a low charge far more than real "
        f"cells do. The life is at least {math.floor(10 * longer.min()) / 10} times as long under "
        f"{len(longer)} of {len(gains)} ways to fill the paper's gaps. {_tally()} Its only two "
        "reported numbers cannot be had from its stated parameters."
    )


def default_bounds() -> str:
    configuration = yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8"))
    bounds = configuration["scenario"]["bounds"]
    return yaml.safe_dump({"bounds": bounds}, sort_keys=False).strip()


FROM_FIGURES: Blocks = {"paper headline": paper_headline}
BLOCKS: Blocks = FROM_FIGURES | {"default bounds": default_bounds}
