"""The page as a builder uses it, in Chromium, against the real command."""

import json
from contextlib import ExitStack
from html import unescape

import pytest
import requests
import yaml
from device.small_site import sunshine
from playwright.sync_api import expect
from pvgis_stand_in import AT_SEA, Reply, StandIn, hours, refusal
from web.conftest import serving

import slowfade

PHONE = {"width": 320, "height": 740}
YES = "Yes: in "
NO = "No: the device is down"


def verdict(page):
    return page.locator("#headline:not(.stale) .verdict")


def finished(page):
    expect(page.locator("#status")).to_have_class("done")


def download(page, what, folder):
    with page.expect_download() as started:
        page.get_by_role("link", name=f"Download the {what}").click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def write_weather(path):
    """Neither the column of the light nor its unit can be told from the names."""
    year = hours(48, 0)
    table = year.assign(a=year["Gb(i)"] + year["Gd(i)"], b=year["WS10m"])[["a", "b"]]
    table.set_axis(year.index.floor("h").tz_localize(None).rename("time")).to_csv(path)
    return path


def test_the_answer_follows_each_change_and_the_address_holds_it(page, url):
    page.goto(url)
    expect(verdict(page)).to_contain_text(YES)
    panel = page.get_by_label("Panel (W)")
    panel.fill("1")
    expect(verdict(page)).to_contain_text(NO)
    finished(page)
    for title in ("What would help most", "The worst winter", "Other sizes"):
        expect(page.get_by_role("heading", name=title)).to_be_visible()
    assert page.locator("#details img").evaluate("image => image.decode().then(() => true)")

    page.get_by_role("link", name="Try it: Use a panel of 2 W").click()
    expect(panel).to_have_value("2")
    assert "panel_watts=2&" in page.url
    page.go_back()
    expect(panel).to_have_value("1")
    page.reload()
    expect(panel).to_have_value("1")
    expect(verdict(page)).to_contain_text(NO)
    page.go_back()
    expect(panel).to_have_value("3")
    expect(verdict(page)).to_contain_text(YES)


def test_a_late_answer_never_replaces_a_newer_and_an_old_one_offers_no_download(page, url):
    page.goto(url)
    finished(page)
    held = []
    page.route("**/answer?*panel_watts=1&*", lambda route: held.append(route))
    with page.expect_request("**/answer?*"):
        page.get_by_label("Panel (W)").fill("1")
    expect(page.locator(".stale[inert]")).to_have_count(2)
    with page.expect_event("requestfailed"):
        page.get_by_label("Panel (W)").fill("3")
    finished(page)
    held[0].fulfill(body=json.dumps({"headline": "late", "details": "late"}) + "\n")
    expect(verdict(page)).to_contain_text(YES)
    expect(page.get_by_role("link", name="Download the header")).to_be_visible()


def test_by_keyboard_a_mistake_is_told_at_its_field_kept_and_mended(page, url):
    page.goto(url)
    panel = page.get_by_label("Panel (W)")
    for _ in range(7):
        page.keyboard.press("Tab")
    expect(panel).to_be_focused()
    page.keyboard.type("3,000")
    expect(panel).to_have_attribute("aria-invalid", "true")
    expect(panel).to_have_accessible_description(
        "Write it without a comma, and decimals with a point. Use 3000 W Use 3 W"
    )
    expect(page.get_by_role("status")).to_contain_text("without a comma")
    expect(panel).to_have_value("3,000")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(panel).to_be_focused()
    expect(page.get_by_role("status")).to_contain_text(YES)
    assert panel.get_attribute("aria-invalid") is None
    unlabelled = "[...document.querySelectorAll('input:not([type=hidden]), select')]"
    assert page.evaluate(f"{unlabelled}.filter(field => !field.labels.length).length") == 0


def test_coordinates_are_sent_only_when_committed_and_only_once(page, url, stand_in):
    stand_in.queries.clear()
    page.goto(url)
    page.get_by_label("My place").check()
    site = page.get_by_label("Coordinates")
    expect(page.get_by_text("they are sent to PVGIS")).to_be_visible()
    site.press_sequentially("{}, {}".format(*AT_SEA))
    page.get_by_label("Panel (W)").fill("4")
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("Press Fetch")
    assert "site=36" not in page.url
    assert not stand_in.queries

    page.get_by_role("button", name="Fetch").click()
    expect(page.locator("#site-fault")).to_contain_text("over the sea")
    site.fill("33.9° S, 18.4° E")
    site.press("Enter")
    expect(verdict(page)).to_contain_text("in 2 years of weather")
    expect(page.locator("#headline .place")).to_have_text("Weather: 33.9 S, 18.4 E")
    page.get_by_label("Tilt from flat").fill("30")
    expect(page.locator("#details:not(.stale)")).to_contain_text("from PVGIS")
    assert [query["lat"] for query in stand_in.queries] == ["36", "-33.9"]


def test_a_link_from_another_site_waits_for_the_user(page, url, stand_in, tmp_path):
    stand_in.queries.clear()
    other = tmp_path / "other.html"
    other.write_text(f'<a href="{url}?source=site&site=36,-20&answer=now">link</a>')
    page.goto(other.as_uri())
    page.get_by_role("link").click()
    page.wait_for_load_state("networkidle")
    assert not stand_in.queries
    page.get_by_role("button", name="Show the answer").click()
    expect(page.locator("#site-fault")).to_contain_text("over the sea")


def test_a_failed_fetch_is_repeated_by_fetch_and_not_by_an_edit(page, url, stand_in):
    stand_in.queries.clear()
    stand_in.replies += [refusal(500, f"Fault {number}") for number in (1, 2)]
    fault = page.locator("#site-fault")
    page.goto(f"{url}?source=site&site=40,-4")
    expect(fault).to_contain_text("Fault 1")
    for watts in "456":
        with page.expect_response(f"**/answer?*panel_watts={watts}*"):
            page.get_by_label("Panel (W)").fill(watts)
        expect(page.locator("#status")).to_have_class("halted")
    assert len(stand_in.queries) == 1
    page.reload()
    expect(fault).to_contain_text("Fault 2")
    page.get_by_role("button", name="Fetch").click()
    expect(verdict(page)).to_contain_text(YES)
    assert len(stand_in.queries) == 3
    assert "fetch" not in page.url


def test_without_scripts_fetch_tries_again_too(browser, url, stand_in):
    stand_in.replies.append(refusal(500, "Fault"))
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.goto(f"{url}?source=site&site=41,-4&answer=now")
        page.get_by_role("button", name="Show the answer").click()
        expect(page.locator("#site-fault")).to_contain_text("HTTP 500")
        page.get_by_role("button", name="Fetch").click()
        expect(verdict(page)).to_contain_text(YES)


def test_fetches_that_hang_hold_up_neither_a_sample_nor_another_place(page, url, stand_in):
    hanging = 20
    stand_in.replies += [Reply(body=b"{}", sent_bytes=1, hangs=True)] * hanging
    with ExitStack() as waiting:
        for longitude in range(hanging):
            query = {"source": "site", "site": f"10,{longitude}"}
            response = requests.get(f"{url}answer", query, stream=True, timeout=60)
            lines = waiting.enter_context(response).iter_lines()
            waiting.callback(lines.close)
            assert any(b"Fetching" in line for line in lines)
        page.goto(url)
        expect(verdict(page)).to_be_visible()
        assert not stand_in.replies
        page.goto(f"{url}?source=site&site=42,-4")
        expect(verdict(page)).to_be_visible()


def test_an_upload_s_questions_are_answered_and_its_downloads_repeat_the_design(page, url, folder):
    weather = write_weather(folder / 'été <b>&"1:0".csv')
    page.goto(f"{url}?source=file&weather=0-gone.csv&saving_ma=4")
    fault = page.locator("#weather-fault")
    expect(fault).to_contain_text("no longer has 'gone.csv'")
    page.get_by_label("Weather file").set_input_files(weather)
    expect(fault).to_contain_text(weather.name)
    fault.get_by_role("link", name="Column: a").click()
    expect(fault.get_by_role("link", name="Unit: W/m2")).to_be_visible()
    fault.get_by_role("link", name="Unit", exact=True).click()
    page.keyboard.type("W/m2")
    latitude = page.get_by_label("Latitude")
    expect(latitude).to_have_attribute("aria-invalid", "true")
    latitude.fill("48° N")
    finished(page)
    assert page.locator("main b").count() == 0
    expect(page.locator("#headline .place")).to_contain_text(f"{weather.name}, at 48 N")

    again = slowfade.design(download(page, "scenario", folder), folder / "again")
    expect(page.locator("#headline h2")).to_have_text(again.verdict.headline)
    assert download(page, "header", folder).read_text() == slowfade.export(again).text
    report = unescape(download(page, "report", folder).read_text("utf-8"))
    repeated = unescape((folder / "again/report.html").read_text("utf-8"))
    assert report == repeated

    page.get_by_label("Weather file").set_input_files(write_weather(folder / "elsewhere.csv"))
    expect(fault.get_by_role("link", name="Column: a")).to_be_visible()
    expect(latitude).to_have_value("")


def test_without_scripts_the_form_still_answers_and_uploads(browser, url, folder):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.goto(url)
        typed = '"><b>3'
        page.get_by_label("Panel (W)").fill(typed)
        page.keyboard.press("Enter")
        expect(page.locator("[aria-invalid]")).to_have_value(typed)
        page.get_by_label("Panel (W)").fill("3")
        page.get_by_role("button", name="Show the answer").click()
        expect(verdict(page)).to_contain_text(YES)
        expect(page.get_by_role("heading", name="Other sizes")).to_be_visible()

        page.get_by_label("A file").check()
        page.get_by_label("Weather file").set_input_files(write_weather(folder / "sun.csv"))
        page.get_by_role("button", name="Upload").click()
        page.get_by_role("link", name="Column: a").click()
        expect(page.locator("#weather-fault")).to_contain_text("unit")


def check_fits_a_phone(page):
    """Nothing is cut off, and no chart is shrunk until its labels of 7 points are under 8 px."""
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    overflowing = """cells => cells.filter(cell => cell.scrollWidth > cell.clientWidth + 3)
        .map(cell => cell.textContent)"""
    assert page.locator("table, td, th, dd").evaluate_all(overflowing) == []
    shrinkage = """images => Promise.all(images.map(async image => {
        await image.decode();
        return image.width / image.naturalWidth;
    }))"""
    assert min(page.locator("figure img").evaluate_all(shrinkage)) * 7 * 96 / 72 >= 8


def test_the_page_fits_a_phone_and_shows_the_verdict_below_the_form(page, url):
    page.set_viewport_size(PHONE)
    page.goto(f"{url}?panel_watts=1")
    finished(page)
    check_fits_a_phone(page)
    page.get_by_role("link", name=NO).click()
    expect(verdict(page)).to_be_in_viewport()


@pytest.mark.parametrize("kind", ["always on", "waiting", "age"])
def test_each_report_fits_a_phone(page, folder, kind):
    if kind == "age":
        light = hours(48, 0)["Gd(i)"][:1000]
        slowfade.age((0.3 + light / 1000).rename("soc"), out=folder)
    else:
        scenario = {
            "name": "A_name_without_any_space_" * 3,
            "harvest": {"file": "pvlib:723170TYA.CSV", "panel_watts": 2},
            "load": {"watts": 0.04, "can_wait": kind == "waiting"},
            "battery": {"capacity_wh": 3, "cell": "nmc"},
            "model": {"slot_minutes": 240},
        }
        slowfade.design(scenario, folder)
    page.set_viewport_size(PHONE)
    page.goto((folder / "report.html").as_uri())
    check_fits_a_phone(page)


def test_a_panel_that_can_destroy_the_board_is_warned_of_above_the_answer(page, url):
    page.goto(f"{url}?panel_volts=6")
    finished(page)
    warning = page.locator("#headline > :first-child")
    expect(warning).to_contain_text("This panel can destroy the board")
    expect(page.locator("#details")).not_to_contain_text("can destroy")
    warning.get_by_role("link", name="5 V regulator added").click()
    page.get_by_label("5 V regulator added").check()
    expect(page.get_by_text("can destroy")).to_have_count(0)
    expect(verdict(page)).to_contain_text(YES)


def test_trees_and_a_direction_are_in_sight_and_change_the_answer(page, url):
    page.goto(f"{url}?azimuth=170")
    expect(verdict(page)).to_contain_text(YES)
    expect(page.locator("#headline .place")).to_contain_text("Sand Point, Alaska")
    expect(page.get_by_label("Tilt from flat")).to_have_accessible_description(
        "Empty is flat; the kit then has the best tilt."
    )
    for label, harmful in (("Trees and walls", "20"), ("Panel faces", "north")):
        expect(page.get_by_label(label)).to_be_in_viewport()
        page.get_by_label(label).fill(harmful)
        expect(verdict(page)).to_contain_text(NO)
        page.get_by_label(label).fill("")
        expect(verdict(page)).to_contain_text(YES)


@pytest.mark.parametrize("has_scripts", [True, False])
def test_a_load_that_was_tried_on_one_board_gives_no_false_yes_on_the_next(
    browser, url, has_scripts
):
    with browser.new_context(java_script_enabled=has_scripts) as context:
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.goto(f"{url}?board=heltec-v3-meshcore&loss_percent=21&answer=now")
        page.get_by_role("link", name="Try it: Turn on power saving").click()
        expect(page.get_by_label("Load (mA)")).to_have_value("10")
        expect(verdict(page)).to_contain_text(YES)
        page.get_by_label("Board", exact=True).select_option("heltec-v3")
        if not has_scripts:
            page.get_by_role("button", name="Show the answer").click()
        expect(verdict(page)).to_contain_text(NO)
        expect(page.locator("#undone")).to_contain_text("is undone: Load")
        expect(page.get_by_label("Load (mA)")).to_have_value("")
        expect(page.get_by_label("Dirt and shade")).to_have_value("21")
        if has_scripts:
            assert "load_ma" not in page.url
            page.go_back()
            expect(page.get_by_label("Load (mA)")).to_have_value("10")


def test_lifepo4_can_be_tried_and_leaves_the_load_to_the_board(page, url):
    page.goto(url)
    page.get_by_role("link", name="Try it: Use LiFePO4").click()
    expect(page.get_by_label("Cell", exact=True)).to_have_value("lfp")
    expect(page.get_by_label("Load (mA)")).to_have_value("")


def test_a_board_and_a_place_with_many_years_give_a_kit_that_can_be_filled_in(page, folder):
    with StandIn(years=16) as pvgis:
        cache = {"SLOWFADE_PVGIS_URL": pvgis.url, "XDG_CACHE_HOME": str(folder)}
        with serving(**cache) as server:
            page.goto(f"{server.url}?board=heltec-v3-meshcore&panel_watts=&battery_mah=&tilt=")
            page.get_by_label("My place").check()
            page.get_by_label("Coordinates").fill("52.5 N, 13.4 E")
            page.get_by_role("button", name="Fetch").click()
            expect(verdict(page)).to_contain_text("Yes: in 16 years")
            finished(page)
            kit = page.locator("#headline .answer > :first-child")
            expect(kit).to_contain_text("The kit to buy is")
            promised = verdict(page).inner_text()
            stored = yaml.safe_load(download(page, "scenario", folder).read_text())

            kit.get_by_role("link", name="Fill in this kit").click()
            watts = stored["harvest"]["panel_watts"]
            expect(page.get_by_label("Panel (W)")).to_have_value(f"{watts:g}")
            expect(page.get_by_label("Load (mA)")).to_have_value("10")
            expect(page.locator("#headline:not(.stale) .answer > :first-child")).to_have_text(
                promised
            )
            expect(page.locator("#headline .kit")).to_contain_text(f"a {watts:g} W panel")
        assert len(pvgis.queries) == 1


def test_a_log_of_power_is_answered_once_the_panel_is_cleared(page, url, folder):
    (sunshine(365) / 10).rename_axis("time").to_csv(folder / "panel.csv")
    page.goto(f"{url}?source=file")
    page.get_by_label("Weather file").set_input_files(folder / "panel.csv")
    page.get_by_role("link", name="Clear “Panel”").click()
    expect(verdict(page)).to_contain_text(YES)
    expect(page.locator("#headline .kit")).to_contain_text("is 1 lithium-ion cell")


def test_in_print_the_report_states_the_device_and_marks_what_is_enough_without_colour(
    page, folder
):
    scenario = {
        "harvest": {"file": "pvlib:703165TY.csv", "panel_watts": 4, "tilt_degrees": 50},
        "load": {"milliamps": 12.5},
        "battery": {"capacity_mah": 1000},
        "board": "rak4631",
    }
    design = slowfade.design(scenario, folder)
    page.emulate_media(media="print", forced_colors="active")
    page.goto((folder / "report.html").as_uri())
    text = page.locator("main").inner_text()
    for stated in (
        "4 W (5 V, with a regulator) tilted 50 degrees to the south",
        "12.5 mA",
        design.verdict.headline,
    ):
        assert stated in text
    marked = ["✓" in cell for cell in page.locator(".sizes tbody td").all_inner_texts()]
    assert 0 < sum(marked) == sum(size.meets for size in design.size_map.sizes) < len(marked)
    assert page.pdf().startswith(b"%PDF")
