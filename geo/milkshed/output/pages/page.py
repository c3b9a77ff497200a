"""One offline HTML page from a template and its folium maps."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
from branca.element import Figure, MacroElement
from markupsafe import escape

from milkshed.errors import InputError
from milkshed.files import write_text
from milkshed.output import wording
from milkshed.output.pages.bundling import page_head
from milkshed.output.pages.scene_map import SceneMap, Verbatim
from milkshed.output.tables import beside
from milkshed.phrases import counted, figure, isolated, listed
from milkshed.study.formatting import format_number
from milkshed.study.outputs import check_output
from milkshed.study.study import Study


class Frame(MacroElement):
    """The head and body that surround a page's maps."""

    def __init__(
        self, template: str, study: Study, heading: str, records: Sequence[dict[str, Any]], **content: Any
    ) -> None:
        super().__init__()
        title, record = f"{isolated(study.name)}: {heading}", json.dumps(records).replace("<", "\\u003c")
        self.head = "\n".join(
            [
                '<meta name="viewport" content="width=device-width, initial-scale=1">',
                f'<title>{escape(title)}</title><link rel="icon" href="data:,">',
                f'<script type="application/json" id="milkshed-provenance">{record}</script>',
                page_head(),
            ]
        )
        content |= {"study": study, "heading": heading, "records": records}
        self.body = _templates().get_template(template).render(content)

    def render(self, **kwargs: Any) -> Any:
        figure = self.get_root()
        assert isinstance(figure, Figure)
        figure.header.add_child(Verbatim(self.head), name="milkshed", index=1)  # after the charset
        figure.html.add_child(Verbatim(self.body), name=self.get_name(), index=0)


def write_page(
    path: str | Path, frame: Frame, maps: Sequence[SceneMap | None], *, studies: Sequence[Study]
) -> Path:
    figure = Figure()
    for child in (frame, *filter(None, maps)):
        figure.add_child(child)
    return write_html(path, figure.render(), studies=studies)


def check_html(path: str | Path, advice: str = "Use .html.") -> None:
    """Refuse a name that promises another format. One with no extension promises none."""
    if (suffix := Path(path).suffix).lower() not in ("", ".html", ".htm"):
        raise InputError(f"{path}: this cannot be written as {suffix}. {advice}")


def write_html(path: str | Path, html: str, *, studies: Sequence[Study]) -> Path:
    for study in studies:
        check_output(study, Path(path))
    check_html(path)
    write_text(Path(path), html.replace("<html>", '<html lang="en">', 1))
    return Path(path)


def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("milkshed.output"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        extensions=["jinja2.ext.do"],
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"words": wording, "beside": beside}
    environment.filters |= {
        "number": format_number,
        "counted": counted,
        "isolated": isolated,
        "listed": listed,
        "figure": figure,
        "named": lambda key, names: names[key],
    }
    return environment
