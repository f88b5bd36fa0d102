"""The evidence from real devices, from the stored benchmark results."""

from generated.markdown import Blocks, benchmark, table


def draining() -> str:
    rows = []
    for logger in benchmark("draining").itertuples():
        forecast = ["", ""]
        if logger.ran_flat:
            errors = f"{logger.least_error_days:+.1f} to {logger.most_error_days:+.1f}"
            forecast = [logger.within_a_week, errors]
        truth = "ran flat" if logger.ran_flat else "healthy"
        rows.append([logger.logger, truth, logger.cuts, logger.alarms, *forecast])
    return table(["Logger", "Truth", "Cuts", "Alarms", "Within a week", "Error in days"], rows)


def field() -> str:
    replays = benchmark("field").set_index("device")
    hours = replays.hours_down_per_year.map("{:.0f} h".format)
    days = replays.share_of_days_down.map("{:.1%}".format)
    rows = [
        (
            "Dries Buytaert's server, Boston",
            "None in 500 days, then two days in frost and snow",
            hours.boston,
            "Right about frost, but too gloomy",
        ),
        (
            "Low-tech Magazine's server, Barcelona",
            "399 h in 351 days",
            f"{hours.barcelona_least} at 1 W, {hours.barcelona_most} at 2.5 W",
            "Agrees only at its top load",
        ),
        (
            "jorijn's MeshCore repeater, Oosterhout",
            "None in six December days",
            f"{hours.oosterhout}, in Aachen",
            "Agrees",
        ),
        (
            "COAST Lab's two gauges, Wilmington",
            "None for one; the other stopped charging and died",
            f"{hours.wilmington}, in Greensboro",
            "Agrees; **misses** the fault",
        ),
        (
            "spacepc.de's SenseCAP P1-Pro, Germany",
            "Failed two months into winter",
            f"{hours.germany} in Aachen; {hours.germany_gps} with GPS",
            "**Misses**, unless its GPS was on",
        ),
        (
            "PVGIS's estimate for wetterstation.cs.hs-rm.de, Wiesbaden",
            "7.5% at 18.7 W, 0% at 10 W",
            f"{days.wiesbaden_most} and {days.wiesbaden_least} of days, in Aachen",
            "**Misses** the first",
        ),
    ]
    return table(["Device", "Published outages", "Replayed, a year", "Verdict"], rows)


BLOCKS: Blocks = {"draining": draining, "field": field}
