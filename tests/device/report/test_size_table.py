from slowfade.device.report.tables import size_table


def size(panel, mah, hours_down, lives):
    return {
        "panel": panel,
        "battery_wh": mah * 3.7 / 1000,
        "battery_mah": mah,
        "hours_down_per_year": hours_down,
        "hours_saving_per_year": 0,
        "life_years": lives[0],
        "longest_life_years": lives[1],
        "meets": hours_down < 1,
    }


def test_each_size_stands_under_its_panel_and_beside_its_battery():
    sizes = [
        size(4, 1000, 0.2, (4.26, None)),
        size(2, 3000, 12, (8.2, 31)),
        size(2, 1000, 1234, (None, None)),
        size(4, 3000, 0, (19.8, 25)),
    ]
    summary = {
        "settings": {
            "harvest": {"panel_watts": 2},
            "battery": {"capacity_mah": 3000, "capacity_wh": sizes[1]["battery_wh"]},
        },
        "supply": {"panel_key": "panel_watts"},
        "size_map": {"sizes": sizes, "smallest": sizes[:1]},
    }
    table = size_table(summary)
    assert (table.battery_unit, table.panels) == ("mAh", [2, 4])
    assert table.rows == [
        (3000, [("12", "", "8–20+", ["yours"]), ("0", "", "20+", ["meets"])]),
        (1000, [("1,234", "", "", []), ("<1", "", "4.3", ["meets", "smallest"])]),
    ]
