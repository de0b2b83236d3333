"""An officer at the app in Chromium, who finds everything by its words."""

import os
import re
import shutil
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe

from processes import start_process

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # nothing can leave the computer
    *("--no-proxy-server", "--disable-gpu", "--disable-software-rasterizer", "--disable-smooth-scrolling"),
]


@contextmanager
def running_app(*arguments):
    """Gives the process and its address."""
    process = start_process(
        "-m", "liqmap", "app", *arguments, "--no-browser", LIQMAP_LANG="ja", LIQMAP_DEBUG="1"
    )
    try:
        yield process, process.stdout.readline().strip()
    finally:
        process.kill()
        print(process.communicate()[1])


class Officer:
    """Whatever the console reports, and any request that would leave the computer, is kept in `faults`."""

    def __init__(self, playwright):
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        self.context, self.faults = browser.new_context(viewport={"width": 1200, "height": 800}), []
        self.context.set_default_timeout(120_000)
        self.context.on("request", self._note_if_remote)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(error))
        self.page.on("console", self._note)

    def _note_if_remote(self, request):
        if not request.url.startswith(("http://127.0.0.1:", "data:")):
            self.faults.append(request.url)

    def _note(self, message):
        """A refused form, and an app that has been killed, are no faults."""
        if message.type == "error" and not re.search("status of 422|CONNECTION_REFUSED", message.text):
            self.faults.append(message.text)

    def press(self, words):
        """The first link or button that starts with these words, on the screen or else in the menu."""
        for region in ("main", "body"):
            found = self.page.locator(f"{region} :is(a, button, summary):visible").filter(has_text=words)
            if found.count():
                found.first.click()
                self.page.wait_for_load_state()
                return
        raise AssertionError(f"no {words} in {self.page.inner_text('body')}")

    def fill(self, label, text):
        self.page.get_by_role("textbox", name=label).fill(text)

    def choose(self, data, *folders_and_name):
        self.press(f": {data}")
        self.press("ユーザーフォルダー")
        for folder in folders_and_name[:-1]:
            self.press(f"フォルダー {folder}")
        self.press(f"選ぶ: {folders_and_name[-1]}")

    def sees(self, words):
        self.page.locator("main").get_by_text(words).locator("visible=true").first.wait_for()

    def looks_at(self, name):
        """Holds the screen to axe's rules. LIQMAP_TEST_PICTURES names a folder for a picture of it."""
        self.page.wait_for_selector(".reading, [data-map*='/maps/']:not([data-drawn])", state="detached")
        if folder := os.environ.get("LIQMAP_TEST_PICTURES"):
            self.page.screenshot(path=f"{folder}/{name}.png", full_page=True)
        results = Axe().run(self.page)
        self.faults += [f"{name}: {results.generate_report()}"] if results.violations_count else []
