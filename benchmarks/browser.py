"""The live view in a real Chromium, for the tests and the benchmark."""

import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from playwright.sync_api import sync_playwright

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def chromium() -> Iterator[Any]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def serving(*arguments: str, **options: Any) -> Iterator[tuple[str, subprocess.Popen[str]]]:
    """The address and the process of `hotwell explore`. It is stopped as Ctrl-C would."""
    command = [sys.executable, "-m", "hotwell", "explore", *arguments, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, preexec_fn=_take_interrupts, **options) as server:
        try:
            assert server.stdout is not None
            yield re.findall(r"http://\S+", server.stdout.readline())[0], server
        finally:
            server.send_signal(signal.SIGINT)
            try:
                server.wait(30)
            finally:
                server.kill()


def _take_interrupts() -> None:
    """A shell starts its background jobs with Ctrl-C ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def opened(browser: Any, address: str) -> Any:
    """A new visitor's page. Its `strays` are its errors, and what it asked of any other address, which is refused."""
    page = browser.new_context(viewport={"width": 1600, "height": 950}).new_page()
    page.strays = []
    page.route(
        re.compile(f"^(?!{re.escape(address)}|blob:|data:)"), lambda x: (page.strays.append(x.request.url), x.abort())
    )
    page.on("pageerror", lambda error: page.strays.append(str(error)))
    page.set_default_timeout(90_000)
    page.goto(address)
    page.locator(".headline h2").wait_for()
    return page


def setting(page: Any, name: str) -> Any:
    """The row of a specification."""
    return page.locator(".setting").filter(has=page.get_by_text(re.compile(rf"^{re.escape(name)}( |,|$)")))
