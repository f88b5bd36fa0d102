"""What `slowfade export` tells a builder."""

import pytest

import slowfade
from slowfade.cli.export import export
from slowfade.device.api import design

NODE = {
    "harvest": {"file": "pvlib:723170TYA.CSV", "panel_watts": 3},
    "battery": {"capacity_mah": 3000},
}


@pytest.mark.parametrize("has_switch", [False, True])
def test_a_header_that_controls_nothing_says_so_and_names_the_switch(has_switch, tmp_path, capsys):
    result = design(NODE | {"board": {"name": "rak4631", "charge_switch": has_switch}}, tmp_path)
    assert result.rule.ever_holds == has_switch
    export(tmp_path)
    printed = capsys.readouterr().out
    assert "0% of the load lost, where 0% is allowed: met" in printed
    assert ("This controls nothing" in printed) != has_switch
    assert ("--set board.charge_switch=true" in printed) != has_switch


@pytest.mark.parametrize(("mah", "survives"), [(1200, "no"), (3000, "yes")])
def test_the_header_s_comment_agrees_with_the_headline(mah, survives):
    panel = {"file": "pvlib:703165TY.csv", "panel_watts": 7, "tilt_degrees": 50}
    result = design({"harvest": panel, "battery": {"capacity_mah": mah}, "board": "rak4631"})
    header = slowfade.export(result)
    assert result.supply.carries
    assert result.verdict.headline.lower().startswith(survives)
    assert f"it gets through the winter: {survives}" in header.text
    assert ("NOT MET" in header.text) == (not header.check.passed) == (survives == "no")
