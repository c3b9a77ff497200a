"""Running the workbench as a planner would: a real server, and a browser that clicks on it."""

import os
import re
import subprocess
import sys
import tempfile
from contextlib import contextmanager

import psutil
from playwright.sync_api import expect

import milkshed

PATIENCE_MS = 120_000  # the machine may be busy, and nothing waits this long unless it fails
MAIN_MAP = "getElement(document.querySelector('.view.map .map-view'))"


def total(study, **options):
    """The library's total cost, as the workbench shows it."""
    return study.units.cost.number(milkshed.solve(study, **options).total_cost)


class Server:
    """`milkshed open`, in a process of its own."""

    def __init__(self, *arguments, state=None, cwd=None, **environment):
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            [sys.executable, "-m", "milkshed_app", "open", "--no-open", *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=self._errors,
            cwd=cwd,
            text=True,
            env=os.environ | environment | ({"MILKSHED_STATE": str(state)} if state else {}),
        )
        self.address = self.process.stdout.readline().strip()
        assert self.address.startswith("http://127.0.0.1:"), self.errors()
        self.port = int(re.search(r":(\d+)/", self.address)[1])

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def workers(self):
        return [child for child in self.children() if "spawn_main" in " ".join(child.cmdline())]

    @contextmanager
    def stalled(self):
        """Work that is begun meanwhile does not end, however quick it would be."""
        workers = self.workers()
        for worker in workers:
            worker.suspend()
        try:
            yield
        finally:
            for worker in workers:
                worker.resume()

    def errors(self):
        self._errors.seek(0)
        return self._errors.read().decode(errors="replace")

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        errors = self.errors()
        self._errors.close()
        assert "Traceback" not in errors, errors


class Planner:
    """Works the page by its roles and labels."""

    def __init__(self, page):
        self.page = page
        page.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        self.total = page.locator("[data-figure=total]")
        self.panel = page.get_by_role("tabpanel", name="Plan")
        self.save_state = page.get_by_role("status", name="Saving")
        self.dialog = page.get_by_role("dialog")
        self.map = page.locator(".view.map .milkshed-map")

    def visit(self, server, total=None):
        self.server = server
        self.page.goto(server.address)
        self.page.wait_for_function("window.did_handshake")
        if total:
            self.sees(total)

    def leave(self):
        """Before a server is stopped, since a page that loses its server logs errors."""
        self.page.goto("about:blank")

    def sees(self, total):
        """Wait for this total cost, and for the map that goes with it."""
        expect(self.total).to_have_text(total)
        self.settle()

    def settle(self):
        expect(self.page.locator(".view.map .map-view")).to_have_attribute("aria-busy", "false")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).click()

    def answer(self, name):
        self.dialog.get_by_role("button", name=name, exact=True).click()

    def tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()

    def menu(self, name, item):
        self.press(name)
        self.page.get_by_role("menuitem").filter(has=self.page.get_by_text(item, exact=True)).click()

    def tool(self, name):
        self.press(name)
        self.has_tool(name)

    def has_tool(self, name):
        expect(self.button(name)).to_have_attribute("aria-pressed", "true")

    def field(self, label):
        return self.page.get_by_role("textbox", name=label, exact=True)

    def fault_of(self, label):
        return (
            self.page.locator(".field")
            .filter(has=self.page.get_by_label(label, exact=True))
            .get_by_role("alert")
        )

    def fill_in(self, verb, **fields):
        for label, words in fields.items():
            self.dialog.get_by_role("textbox", name=label.replace("_", " "), exact=True).fill(str(words))
        self.answer(verb)
        expect(self.dialog).to_have_count(0)

    def unfold(self, title):
        self.page.locator("summary").get_by_text(title).click()

    def type(self, label, words):
        entry = self.field(label)
        entry.fill(str(words))
        entry.press("Enter")

    def pick(self, label, option):
        self.page.get_by_role("combobox", name=label, exact=True).click()
        self.page.get_by_role("option", name=option, exact=True).click()
        expect(self.page.get_by_role("listbox")).to_have_count(0)

    def give_path(self, path):
        self.type("Name or full path", path)
        expect(self.page.locator(".picker")).to_have_count(0)

    def save(self):
        self.page.keyboard.press("Control+S")
        expect(self.save_state).to_have_text("Saved")

    def site(self, name):
        return self.map.get_by_role("button", name=name, exact=True).and_(
            self.map.locator(".diamond, .square")
        )

    def pixel(self, lon, lat):
        x, y = self.page.evaluate(f"Object.values({MAIN_MAP}.map.latLngToContainerPoint([{lat}, {lon}]))")
        frame = self.map.bounding_box()
        return frame["x"] + x, frame["y"] + y

    def click_map(self, lon, lat):
        self.page.mouse.click(*self.pixel(lon, lat))

    def drag(self, start, end):
        self.page.mouse.move(*self.pixel(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(*end), steps=4)
        self.page.mouse.up()

    def look_at(self, lon, lat, zoom):
        self.page.evaluate(f"void {MAIN_MAP}.zoomToBounds(L.latLngBounds([[{lat}, {lon}]]), {zoom})")

    def drawn(self, layer):
        """The properties of each feature that the main map has in a layer."""
        return self.page.evaluate(f"{MAIN_MAP}.features(['{layer}']).map((each) => each.feature.properties)")

    def plants(self):
        return {plant["title"] for plant in self.drawn("plants")}

    def place_of(self, kind, name):
        features = self.page.evaluate(f"{MAIN_MAP}.features().map((each) => each.feature)")
        (found,) = (
            each for each in features if kind in each["properties"] and each["properties"]["title"] == name
        )
        return tuple(found["geometry"]["coordinates"])

    def selected(self):
        return self.page.evaluate(f"{MAIN_MAP}.selection")

    def cell(self, row, title):
        """With no `row`, the total."""
        column = self.header(title).get_attribute("col-id")
        row_id = "total" if row is None else f"row {row}"
        return self.page.locator(f'[row-id="{row_id}"] [col-id="{column}"]')

    def header(self, title):
        """A unit stands on a line of its own, and need not be given."""
        words = self.page.get_by_text(re.compile(f"^{re.escape(title)}(\n|$)"))
        return self.page.locator(".data-table").get_by_role("columnheader").filter(has=words)

    def paste(self, rows):
        """As a spreadsheet leaves them on the clipboard."""
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        text = "".join("\t".join(map(str, row)) + "\r\n" for row in rows)
        self.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+V")

    def copied(self):
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.keyboard.press("Control+C")
        return [
            line.split("\t") for line in self.page.evaluate("navigator.clipboard.readText()").splitlines()
        ]

    def export(self, kind, path):
        self.menu("Export", kind)
        self.give_path(path)
        self.answer("Done")
        expect(self.dialog).to_have_count(0)

    def last_edit_is(self, label):
        expect(self.button("Undo")).to_have_attribute("title", f"Undo: {label}")

    def edit_cell(self, row, title, words):
        self.cell(row, title).dblclick()
        self.cell(row, title).locator("input").fill(words)
        self.page.keyboard.press("Enter")

    def rows(self, table):
        return self.page.get_by_role("table", name=table).locator("tbody tr")
