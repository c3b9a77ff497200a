"""Reading saved pages in a browser."""

import re

AWKWARD = [
    "<b>x</b>",
    "{{ 7*7 }}",
    "${window.ran=1}",
    "[bold]y",
    "=1+1",
    "O'Hara",
    "</script><i>",
    "牛奶 $a$ `z`",
    "{% if %}",
]
MAPS = "[...document.querySelectorAll('.folium-map')].map(box => window[box.id])"


def visit(page, path):
    page.goto(path.as_uri())
    return page


def drawn(page, layer):
    return page.locator(f".leaflet-milkshed-{layer}-pane :is(path.leaflet-interactive, .milkshed-symbol)")


def cells(page, selector):
    return [
        re.split(r"\s*\t\s*", row.strip()) for row in page.locator(f"{selector} tbody tr").all_inner_texts()
    ]
