"""What a reader does on a page, and names that could break one."""

import subprocess

import pytest

NAMES = ["<script>alert(1)</script>", "$x$", '"><img src=x>', "{{ 7 * 7 }}", "a&amp;b", "z"]
GENE = "</script><x'y>"
DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 380, "height": 700}


def go(page, where):
    page.fill("#place", where)
    page.press("#place", "Enter")
    return page.inner_text("#where").split(";")[0]


def picture(page, name):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.locator(name).evaluate("canvas => canvas.toDataURL()")


def filtered(page, table, text):
    """The first cell of each row that the filter leaves."""
    page.locator(f".table:has(#{table}) .filter").fill(text)
    return page.locator(f"#{table} tbody tr:visible td:first-child").all_inner_texts()


def is_in_view(page, selector):
    box, size = page.locator(selector).first.bounding_box(), page.viewport_size
    return (
        box["y"] >= -1
        and box["y"] + box["height"] <= size["height"] + 1
        and box["x"] + box["width"] <= size["width"]
    )


def printed(page, program):
    """The text of each sheet."""
    page.pdf(path="printed.pdf", prefer_css_page_size=True)
    text = subprocess.check_output([program("pdftotext"), "-layout", "printed.pdf", "-"], text=True)
    return [" ".join(sheet.split()) for sheet in text.split("\f")[:-1]]


def violations(page):
    """What axe finds wrong with the page's accessibility."""
    axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe()
    found = axe.run(page).response["violations"]
    return [(own["id"], own["nodes"][0]["html"][:200]) for own in found]
