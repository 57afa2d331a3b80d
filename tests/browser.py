"""Headless Chromium, which asks nothing of the web."""

import os
from shutil import which

from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    " --disable-component-update --disable-sync --window-size=1400,1000"
)


def is_installed():
    return bool(which("chromium") and which("chromedriver"))


def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = which("chromium")
    for flag in _FLAGS.split():
        options.add_argument(flag)
    if os.geteuid() == 0:  # it does not start as root otherwise
        options.add_argument("--no-sandbox")
    return webdriver.Chrome(options, webdriver.ChromeService(which("chromedriver")))


def wait_until(page, condition):
    return WebDriverWait(page, 90, poll_frequency=0.03).until(lambda _: condition())


def wait_for(page, selector):
    return wait_until(page, lambda: page.find_element("css selector", selector))
