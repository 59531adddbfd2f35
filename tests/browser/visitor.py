import os
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

WIDE = {"width": 1280, "height": 800}
PHONE = {"width": 375, "height": 760}
# Only the violations come back: the list of all that passed is far longer.
RUN_AXE = "axe.run({resultTypes: ['violations'], preload: false}).then(results => results.violations)"
# When the answer leads to another page, htmx leaves its class on until that page is there.
IS_SETTLED = "() => document.readyState === 'complete' && !document.querySelector('.htmx-request')"
PATIENCE = 30_000

expect.set_options(timeout=PATIENCE)


class Visitor:
    def __init__(self, browser, server, person=None, **options):
        permissions = ["clipboard-read", "clipboard-write"]
        context = browser.new_context(
            base_url=server, permissions=permissions, locale="en-GB", **{"viewport": WIDE, **options}
        )
        if person:
            context.add_cookies(
                [{"name": "sessionid", "value": person.pages.cookies["sessionid"].value, "url": server}]
            )
        self.page = context.new_page()
        self.page.set_default_timeout(PATIENCE)
        self.errors, self.expected = [], []
        self.page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))

    def expects_error(self, *texts):
        """Chromium logs every 4xx answer as an error."""
        self.expected.extend(map(str, texts))

    def unexpected_errors(self):
        return [error for error in self.errors if not any(text in error for text in self.expected)]

    def settle(self):
        """Text shows before a page's scripts have run, and a click returns before htmx has its answer."""
        self.page.wait_for_function(IS_SETTLED)

    def button(self, name):
        self.settle()
        return self.page.get_by_role("button", name=name, exact=isinstance(name, str))

    def clipboard(self):
        return self.page.evaluate("navigator.clipboard.readText()")

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def tab_to(self, locator):
        self.settle()
        for _ in range(60):
            if locator.evaluate("element => element === document.activeElement"):
                return
            self.press("Tab")
        raise AssertionError(f"The keyboard cannot reach {locator}")

    def check(self, name):
        """No serious axe finding and no sideways scrolling: wide and light, then at 375 px and dark."""
        self.settle()
        own_size = self.page.viewport_size
        for label, size, scheme in (("wide", WIDE, "light"), ("phone", PHONE, "dark")):
            self.page.set_viewport_size(size)
            self.page.emulate_media(color_scheme=scheme)
            if folder := os.environ.get("SCREENSHOTS"):
                self.page.screenshot(path=Path(folder, f"{name}-{label}.png"), caret="initial")
            serious = [each for each in self._axe_findings() if each["impact"] in ("serious", "critical")]
            assert [(each["id"], [node["html"] for node in each["nodes"]]) for each in serious] == [], (name, label)
            assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth"), (name, label)
        self.page.set_viewport_size(own_size)
        self.page.emulate_media(color_scheme="light")

    def _axe_findings(self):
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(Axe().axe_script)
        return self.page.evaluate(RUN_AXE)
