"""Headless Chromium, through Playwright."""

import contextlib
import shutil
from collections.abc import Iterator
from typing import Any

from playwright.sync_api import expect, sync_playwright

from servers import PATIENCE, ROOT

PICTURES = ROOT / "build-home-assistant"


@contextlib.contextmanager
def chromium() -> Iterator[Any]:
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


def new_tab(browser: Any, width: int = 1100, height: int = 800) -> Any:
    """Each has its own storage, like another machine."""
    tab = browser.new_page(viewport={"width": width, "height": height}, locale="en-GB")
    tab.set_default_timeout(PATIENCE * 1000)
    return tab
