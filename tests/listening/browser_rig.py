"""Headless browsers for the web page: Chromium, and Firefox where geckodriver is installed."""

import os
import shutil
from contextlib import contextmanager

import pytest
from selenium import webdriver

from tests.audio_rigs import NullSink, wait_for

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --mute-audio"
)


class Browser:
    def __init__(self, driver, downloads):
        self.driver, self.downloads, self.run = driver, downloads, driver.execute_script

    def __getitem__(self, name):
        return self.driver.find_element("id", name)

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def texts(self, selector):
        return [element.text for element in self.all(selector) if element.is_displayed()]

    def open(self, page):
        self.driver.get(page.as_uri())
        wait_for(self["begin"].is_enabled)

    def type(self, keys):
        """Send keys to whatever has the focus."""
        webdriver.ActionChains(self.driver, duration=0).send_keys(keys).perform()

    def press(self, key, code):
        """Press a key as another keyboard layout has it, which WebDriver cannot do."""
        event = (
            "new KeyboardEvent('keydown', {key: arguments[0], code: arguments[1], bubbles: true})"
        )
        self.run(f"document.activeElement.dispatchEvent({event})", key, code)

    def evaluate(self, expression):
        """Evaluate among the page's own constants, which Firefox hides from WebDriver."""
        script = "document.body.appendChild(document.createElement('script'))"
        return self.run(
            f"{script}.text = arguments[0]; return window.found", f"found = {expression}"
        )

    def wait_for_sound(self):
        wait_for(lambda: self.run("return !!document.querySelector('#answers button:enabled')"))

    def answer(self, keys):
        for key in keys:
            self.wait_for_sound()
            self.type(key)

    def collect(self, name, folder):
        """Wait for a download, and move it into a folder."""
        path = self.downloads / name
        wait_for(lambda: path.exists() and path.stat().st_size)
        return shutil.move(path, folder / name)


@contextmanager
def chromium(folder):
    program, driver_program = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver_program):
        pytest.skip("needs chromium and chromium-driver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    flags = [*FLAGS.split(), f"--user-data-dir={folder / 'profile'}"]
    # Chromium refuses to start as root with its sandbox on.
    for flag in flags + ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0):
        options.add_argument(flag)
    options.add_experimental_option("prefs", {"download.default_directory": str(folder)})
    with webdriver.Chrome(options, webdriver.ChromeService(driver_program)) as driver:
        driver.set_network_conditions(offline=True, latency=0, throughput=0)
        yield Browser(driver, folder)


@contextmanager
def firefox(folder):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    driver_program = shutil.which("geckodriver")
    if not (program and driver_program and NullSink.is_installed()):
        pytest.skip("needs Firefox, geckodriver and PulseAudio")
    options = webdriver.FirefoxOptions()
    options.binary_location = program
    options.add_argument("--headless")
    options.set_preference("browser.download.folderList", 2)
    options.set_preference("browser.download.dir", str(folder))
    options.set_preference("browser.download.alwaysOpenPanel", False)
    # geckodriver would let local files share their storage, which a listener's Firefox does not.
    options.set_preference("security.fileuri.strict_origin_policy", True)
    options.set_preference("network.dns.disabled", True)
    # Without a sound device, Firefox's audio clock stands still.
    sink = NullSink(folder)
    sink.start()
    environment = os.environ | sink.environment | {"HOME": str(folder)}
    try:
        service = webdriver.FirefoxService(driver_program, env=environment)
        with webdriver.Firefox(options, service) as driver:
            yield Browser(driver, folder)
    finally:
        sink.stop()
