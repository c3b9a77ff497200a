"""Scripts and styles as text, so that a page needs no network."""

import base64
import json
import re
from importlib.resources import files

_OWN = files("milkshed.output") / "assets"


def scene_assets() -> tuple[str, str]:
    """The script and the style sheet that draw a scene on any Leaflet map."""
    parts = ("scene_symbols.js", "scene_shapes.js", "scene.js", "scene_labels.js", "scene_rounds.js")
    return "\n".join(map(_own, parts)), _own("scene.css")


def page_head() -> str:
    """All that a saved page needs in its head, Leaflet included."""
    leaflet = files("js_lib_leaflet") / "static" / "js_lib_leaflet"

    def image(name: str) -> str:
        return "data:image/png;base64," + base64.b64encode((leaflet / "images" / name).read_bytes()).decode()

    leaflet_css = re.sub(
        r"url\(images/([\w.-]+)\)",
        lambda found: f"url({image(found[1])})",
        (leaflet / "leaflet.css").read_text("utf-8"),
    )
    # jQuery and the marker's images serve whatever folium objects a notebook adds to the map.
    marker = {
        "iconUrl": image("marker-icon.png"),
        "iconRetinaUrl": image("marker-icon-2x.png"),
        "shadowUrl": "",
    }
    scripts = [
        re.sub(r"//# sourceMappingURL=.*", "", (leaflet / "leaflet.js").read_text("utf-8")),
        (files("xstatic.pkg.jquery") / "data" / "jquery.slim.min.js").read_text("utf-8"),
        f'L.Icon.Default.imagePath = ""; L.Icon.Default.mergeOptions({json.dumps(marker)});',
        scene_assets()[0],
        _own("map_data.js"),
        _own("map_page.js"),
    ]
    styles = [leaflet_css, _own("scene.css"), _own("page.css"), _own("map_page.css")]
    return "\n".join(
        [*(f"<style>{css}</style>" for css in styles), *(f"<script>{js}</script>" for js in scripts)]
    )


def _own(name: str) -> str:
    return (_OWN / name).read_text("utf-8")
