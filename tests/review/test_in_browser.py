"""From a drag and a click in a real browser to the numbers of the next run."""

import os
import subprocess
import sys

import pandas as pd
import pytest
from selenium.webdriver import ActionChains

import browser
from browser import wait_for, wait_until
from reviewed_study import write_study

WEARLAB = [sys.executable, "-m", "wearlab"]
MEASURED = "results/lab/data/measured/000.json"  # the last job before the statistics
MEASURES = "results/lab/data/trial_measures/000.parquet"
STRAP_LANE, RATE_LANE = 0.2, 0.7  # shares of the height

pytestmark = pytest.mark.skipif(
    not (browser.is_installed() or os.environ.get("WEARLAB_NEEDS_BROWSER")),
    reason="needs chromium and chromedriver on the PATH",
)


def run(folder):
    command = [*WEARLAB, "run", MEASURED, "--cores", "1"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return pd.read_parquet(folder / MEASURES).set_index(["device", "trial"])


def point_at(page, actions, time_s, height):
    surface = wait_for(page, "#stage[aria-busy=false] #surface")
    start_s, end_s = map(float, page.current_url.split("/")[-2:])
    across = ((time_s - start_s) / (end_s - start_s) - 0.5) * surface.size["width"]
    down = (height - 0.5) * surface.size["height"]
    return actions.move_to_element_with_offset(surface, round(across), round(down))


def drag(page, start_s, end_s, height):
    actions = point_at(page, ActionChains(page, duration=0), start_s, height).click_and_hold()
    point_at(page, actions, end_s, height).release().perform()


def press(page, keys):
    ActionChains(page).send_keys(keys).perform()


def wait_for_corrections(page, count):
    listed = "#corrections button"
    wait_until(page, lambda: len(page.find_elements("css selector", listed)) == count)


def correct(page):
    wait_for(page, ".chip")
    wait_for(page, "a.name").click()
    wait_for(page, "#doubts button")
    assert wait_for(page, ".trial").text == "<b>calm</b> (calm)"

    press(page, "x")
    drag(page, 19, 41, RATE_LANE)
    wait_for(page, "#why[open] #reason").send_keys("=<i>slipped</i>\n")
    wait_for_corrections(page, 1)
    wait_for(page, "#measures .changed")

    press(page, "nb")  # the only doubtful stretch is at the false beat
    for time_s, count in ((100.5, 2), (103, 3)):
        point_at(page, ActionChains(page, duration=0), time_s, STRAP_LANE).click().perform()
        wait_for_corrections(page, count)
    press(page, "ur")
    wait_for_corrections(page, 2)
    wait_for(page, "#reviewed[aria-pressed=true]")

    page.refresh()
    wait_for_corrections(page, 2)
    assert "=<i>slipped</i>" in wait_for(page, "#corrections").text
    assert page.get_log("browser") == []


def test_corrections_made_in_the_browser_change_the_next_run(tmp_path):
    write_study(tmp_path)
    before = run(tmp_path)
    assert before.hr_bpm["band", "calm"] == pytest.approx(100)
    assert before.hr_coverage["strap", "stroop"] < 0.99

    command = [*WEARLAB, "review", "--no-browser"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as server:
        try:
            with browser.chromium() as page:
                page.get(server.stdout.readline().strip())
                correct(page)
        finally:
            server.terminate()

    after = run(tmp_path)
    assert after.hr_bpm["band", "calm"] == pytest.approx(60)
    assert after.excluded_s["band", "calm"] == pytest.approx(22, abs=0.5)
    assert after.beats_edited["strap", "stroop"] == 1
    assert after.hr_coverage["strap", "stroop"] == pytest.approx(1)
