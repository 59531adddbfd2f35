"""Follows docs/tour.md in Chromium, on fresh sample data, and saves the manual's pictures. Run `make pictures`."""

import io
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import requests
from PIL import Image, ImageOps
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

DOCS = Path(__file__).parent
CHROMIUMS = (os.environ.get("CHROMIUM", ""), "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
PATIENCE_SECONDS = 300
ROOM = "Harbourline room"
PROPOSAL = "Harbourline proposal"
SECONDS_ON_PAGES = (2, 7, 3, 10, 4)


def main() -> None:
    chromium = next(filter(None, map(shutil.which, CHROMIUMS)), None)
    if chromium is None:
        sys.exit("No Chromium found. Install one (apt install chromium-headless-shell), or set CHROMIUM to its path.")
    password = secrets.token_urlsafe()
    with sample_server(password) as address, sync_playwright() as playwright:
        follow_tour(playwright.chromium.launch(executable_path=chromium), address, password)


@contextmanager
def sample_server(password: str) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address = f"http://127.0.0.1:{port}"
    with tempfile.TemporaryDirectory() as home:
        # The caller's settings are left out, since they may name a real database or mail server.
        settings = {name: os.environ[name] for name in ("PATH", "HOME", "LANG") if name in os.environ}
        settings |= {"LATCHKEY_HOME": home, "PORT": str(port), "LATCHKEY_DEMO_PASSWORD": password}
        command = [Path(sys.executable).with_name("latchkey"), "serve", "--demo"]
        with subprocess.Popen(command, env=settings, stdout=subprocess.DEVNULL) as server:  # noqa: S603
            try:
                wait_until_serving(server, address)
                yield address
            finally:
                server.terminate()


def wait_until_serving(server: subprocess.Popen, address: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(requests.RequestException):
            if requests.get(f"{address}/healthz", timeout=5).ok:
                return
        time.sleep(1)
    sys.exit("The server with the sample data did not start.")


def follow_tour(browser: Browser, address: str, password: str) -> None:
    expect.set_options(timeout=60_000)
    maya = new_window(browser, address)
    maya.get_by_label("Email").fill("member@acme.example")
    maya.get_by_label("Password").fill(password)
    press(maya, "Sign in")
    expect(maya.get_by_role("heading", name="Needs you")).to_be_visible()
    save(maya, "tour/home", height=580)

    save(new_window(browser, share_a_record(maya), width=880, height=640), "tour/shared-record")
    client = new_window(browser, set_up_a_room(maya))
    read_as_the_client(client)
    see_who_read_it(maya)
    take_it_back(maya, client)
    visit_the_sample_room(browser, maya)


def share_a_record(maya: Page) -> str:
    follow(maya, "Opportunities")
    follow(maya, "Project Juniper due diligence")
    press(maya, "Share")
    maya.get_by_role("combobox", name="Add people").fill("Adam")
    maya.get_by_role("option", name="Adam Achebe").click()
    press(maya, "Add")
    expect(maya.get_by_label("Role of Adam Achebe")).to_be_visible()
    save(maya, "share-dialog")
    press(maya, "New link")
    return copy_new_link(maya)


def set_up_a_room(maya: Page) -> str:
    follow(maya, "Documents")
    press(maya, "New folder")
    dialog = maya.get_by_role("dialog")
    dialog.get_by_label("Name").fill(ROOM)
    press(maya, "Create")
    expect(maya.get_by_role("heading", level=1)).to_have_text(ROOM)

    follow(maya, "Documents")
    for title in (PROPOSAL, "Harbourline site visit"):
        maya.get_by_label(f"Select {title}").check()
    press(maya, "Move…")
    press(maya, ROOM)
    expect(dialog.get_by_role("navigation")).to_contain_text(ROOM)
    press(maya, "Move here")
    press(maya, "Move")
    expect(maya.get_by_text("Moved 2 items.")).to_be_visible()

    follow(maya, ROOM)
    press(maya, "Share")
    press(maya, "New link with options")
    dialog.get_by_label("Name", exact=True).fill("Their board")
    dialog.get_by_text("More options").click()
    dialog.get_by_label("Watermark each page").check()
    dialog.get_by_label("Ask visitors to accept an agreement first").check()
    dialog.get_by_label("Its words").fill("Keep what you read here confidential.")
    dialog.get_by_label("Take files from visitors").check()
    press(maya, "Make link")
    expect(dialog).to_contain_text("Link made")
    save(dialog, "tour/room-link")
    return copy_new_link(maya)


def read_as_the_client(client: Page) -> None:
    accept_agreement(client)
    save(client, "tour/client-room", height=620)
    client.get_by_role("link", name=PROPOSAL).click()
    expect(client.get_by_text("Warehouse network review").first).to_be_attached()
    for page, seconds in enumerate(SECONDS_ON_PAGES, start=1):
        client.wait_for_timeout(seconds * 1000)
        if page == 2:
            save(client, "viewer")
        client.keyboard.press("ArrowRight")
    client.go_back()


def see_who_read_it(maya: Page) -> None:
    follow(maya, "Visitors")
    expect(maya.get_by_role("columnheader", name="Dana Reyes")).to_be_visible()
    save(maya, "tour/visitors", height=490)
    follow(maya, ROOM)
    press(maya, "Share")
    maya.get_by_role("button", name=re.compile(r"\d+ opens?")).click()
    expect(maya.get_by_text("Time on each page")).to_be_visible()
    save(maya.get_by_role("dialog"), "tour/time-on-pages")


def take_it_back(maya: Page, client: Page) -> None:
    press(maya, "Back")
    press(maya, "Actions: Their board")
    maya.get_by_role("menuitem", name="Revoke").click()
    press(maya, "Revoke link")
    press(maya, "Done")
    client.reload()
    expect(client.get_by_text(PROPOSAL)).to_have_count(0)
    follow(maya, "Visitors")
    expect(maya.get_by_role("columnheader", name="Dana Reyes")).to_be_visible()


def visit_the_sample_room(browser: Browser, maya: Page) -> None:
    for name in ("Documents", "Project Falcon", "Falcon: Northwind Capital"):
        follow(maya, name)
    press(maya, "Share")
    press(maya, "Copy Northwind Capital")
    bidder = new_window(browser, copied(maya), width=1100, height=640)
    accept_agreement(bidder)
    save(bidder, "room", height=576)


def accept_agreement(client: Page) -> None:
    client.get_by_label("Your full name").fill("Dana Reyes")
    press(client, "Accept and continue")
    expect(client.get_by_role("heading", name="Index")).to_be_visible()


def new_window(browser: Browser, address: str, width: int = 1280, height: int = 800) -> Page:
    page = browser.new_page(
        viewport={"width": width, "height": height},
        locale="en-GB",
        reduced_motion="reduce",
        permissions=["clipboard-read", "clipboard-write"],
    )
    page.goto(address)
    return page


def press(page: Page, name: str) -> None:
    page.wait_for_load_state()
    page.get_by_role("button", name=name, exact=True).click()


def follow(page: Page, name: str) -> None:
    page.get_by_role("link", name=name, exact=True).first.click()
    page.wait_for_load_state()


def copy_new_link(page: Page) -> str:
    page.locator("[data-copy]:focus").click()
    address = copied(page)
    press(page, "Done")
    return address


def copied(page: Page) -> str:
    expect(page.locator("#share-dialog .dialog-status")).to_contain_text("Link copied")
    return page.evaluate("navigator.clipboard.readText()")


def save(subject: Page | Locator, name: str, height: int | None = None) -> None:
    page = subject if isinstance(subject, Page) else subject.page
    page.mouse.move(0, 0)
    picture = Image.open(io.BytesIO(subject.screenshot(animations="disabled", caret="initial"))).convert("RGB")
    picture = picture.crop((0, 0, picture.width, height or picture.height))
    if subject is not page:
        picture = ImageOps.crop(picture, 6)  # the page shows through a dialog's round corners
    path = DOCS / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    picture.save(path, optimize=True)
    print(f"docs/{name}.png: {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
