"""Freeze a release: list its public surface, and store a sample of each format as it writes them.

    python scripts/freeze_release.py NAME

Run it once, on the released commit. It writes tests/release/NAME, to which the tests beside that folder hold
every later commit. They look at today's code through the functions here, which use only public names.
"""

import argparse
import dataclasses
import http.client
import inspect
import io
import json
import os
import signal
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import pandas as pd
import pydantic
import typer

import milkshed
from milkshed_app import cli
from milkshed_app.workbench.state import user_files as recent

RELEASES = Path(__file__).resolve().parents[1] / "tests" / "release"
PLACEHOLDER = "<samples>"
ROUTES = ("/", "/new", "/static/logo.svg")
SCENARIO = "Pöide closed"
CLOSURE = [25.075, 58.5]
SWEEP: dict[str, Any] = {"vary": {"plant.fixed_cost": [5, 80]}, "supply_cases": 2, "seed": 7, "workers": 1}

FARMS = {
    "id": ["F1", "F2", "F3", "F4"],
    "name": ["Mäe", "Oru", "Põllu", "Ranna"],
    "lon": [25.005, 25.035, 25.065, 25.095],
    "lat": [58.501, 58.519, 58.501, 58.519],
    "supply": [12, 8.5, 20, 6],
}
SITES = {
    "id": ["S1", "S2", "S3"],
    "name": ["Lääne", "Kesk", "Pöide"],
    "lon": [25.0, 25.05, 25.1],
    "lat": [58.5, 58.52, 58.5],
    "max_capacity": [30, None, 35],
}
# Headers that a later release may want for itself. Given a meaning, these cells would change the plan.
OWN_COLUMNS = {
    "cows": ["120", "085", "many", "40"],
    "plant": ["S2", "S2", "clover", "S1"],
    "season": ["summer", "0.5", "winter", "all year"],
    "kind": ["organic", "depot", "goat", "farm"],
    "size": ["large", "2", "small", "10"],
}
OWN_SITE_COLUMNS = {
    "current_site": ["by the river", "old yard", "hill", "leased"],
    "locked_site": ["yes", "no", "gate code 12", "no"],
}
SETTINGS: dict[str, object] = {
    "currency": "€",
    "note": "Made-up farms, sites and roads.",
    "plant.fixed_cost": 20,
    "plant.unit_cost": 1.5,
    "haul.cost_per_t": 0.1,
    "haul.cost_per_t_km": 0.5,
    "haul.limit_km": 12,
    "economics.baseline_cost_per_t": 9,
}
COST_TABLE = "capacity,capital_per_t,processing_per_t\n10,37.4,2.65\n20,22.0,1.72\n40,15.5,1.3\n"


class Surface:
    """What a program can rely on, as short statements about each function, object and command.

    What is offered may only grow, and what a call requires may only shrink. An object whose class has no
    public name is listed by the way to it, so that the class is free to be renamed.
    """

    def __init__(self) -> None:
        self.offers: dict[str, set[str]] = defaultdict(set)
        self.requires: dict[str, set[str]] = {}

    def to_dict(self) -> dict[str, dict[str, list[str]]]:
        return {part: {key: sorted(of[key]) for key in sorted(of)} for part, of in vars(self).items()}

    def add_call(self, owner: str, function: Callable[..., object]) -> None:
        offers, requires = self.offers[owner], self.requires.setdefault(owner, set())
        offers.add("can be called")
        arguments = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
        for position, each in enumerate(arguments):
            if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
                offers.add(f"takes any {each.kind.description} arguments")
                continue
            if each.default is each.empty:
                requires.add(each.name)
            if each.name.startswith("_"):
                continue
            if each.kind != each.KEYWORD_ONLY:
                offers.add(f"{each.name} at position {position}")
            if each.kind != each.POSITIONAL_ONLY:
                offers.add(f"{each.name} by name")
            if each.default is not each.empty:
                offers.add(f"{each.name} defaults to {_shown(each.default)}")

    def add_class(self, name: str, kind: type) -> None:
        bases = [
            base.__name__ for base in kind.__mro__[1:] if _is_public(base) or base.__module__ == "builtins"
        ]
        self.offers[name].update(f"is a kind of {base}" for base in bases if base != "object")
        if inspect.isfunction(constructor := inspect.getattr_static(kind, "__init__")):
            required = (
                n for n, p in inspect.signature(constructor).parameters.items() if p.default is p.empty
            )
            if not inspect.isabstract(kind) and not any(each.startswith("_") for each in required):
                self.add_call(name, constructor)

    def add_value(self, owner: str, value: Any, within: tuple[type, ...] = ()) -> None:
        """Add the columns, items or attributes of a value, and those of all that it holds."""
        if isinstance(value, pd.DataFrame):
            self.offers[owner].update(f"column {column}" for column in value.columns)
        elif isinstance(value, pydantic.BaseModel):
            for name in type(value).model_fields:
                self.offers[owner].add(f"attribute {name}")
                self.add_value(f"{owner}.{name}", getattr(value, name))
        elif type(value).__module__.partition(".")[0] == "milkshed":
            self._add_object(owner, value, within)
        elif isinstance(value, list | tuple):
            for item in value:
                self.add_value(f"{owner}[]", item, within)

    def _add_object(self, owner: str, value: Any, within: tuple[type, ...]) -> None:
        kind = next(filter(_is_public, type(value).__mro__), None)
        if kind:
            self.offers[owner].add(f"gives {kind.__name__}")
            owner = kind.__name__
        kind = kind or type(value)
        if kind in within:  # as a plan's seasons are plans
            return
        if isinstance(value, tuple):
            self.offers[owner].add(f"unpacks to {len(value)} items")
        names = {*dir(kind), *(vars(value) if isinstance(value, Exception) else ())}
        names |= (
            {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
        )
        names |= {name for base in kind.__mro__ for name in inspect.get_annotations(base)}
        for name in names - {*dir(tuple), *dir(Exception)}:
            if name.startswith("_"):
                continue
            self.offers[owner].add(f"attribute {name}")
            member = getattr(value, name)
            if inspect.isroutine(member):
                self.add_call(f"{owner}.{name}", member)
            else:
                self.add_value(f"{owner}.{name}", member, (*within, kind))
        if hasattr(value, "to_dict"):
            self.add_json(f"{owner}.to_dict()", value.to_dict())

    def add_json(self, owner: str, value: object, path: str = "") -> None:
        if isinstance(value, Mapping):
            for key, item in value.items():
                self.offers[owner].add(f"key {path}.{key}")
                self.add_json(owner, item, f"{path}.{key}")
        elif isinstance(value, list | tuple):
            for item in value:
                self.add_json(owner, item, f"{path}[]")

    def add_settings(self, schema: dict[str, Any], sections: dict[str, Any], key: str = "") -> None:
        if "$ref" in schema:
            self.add_settings(sections[schema["$ref"].rpartition("/")[2]], sections, key)
        for inner in [*schema.get("anyOf", ()), *filter(None, [schema.get("items")])]:
            self.add_settings(inner, sections, key)
        self.offers["settings"].update(f"{key} may be {choice}" for choice in schema.get("enum", ()))
        if "properties" in schema:
            self.requires[f"settings {key}".strip()] = set(schema.get("required", ()))
        for name, inner in schema.get("properties", {}).items():
            dotted = f"{key}.{name}".lstrip(".")
            self.offers["settings"].add(f"key {dotted}")
            if "default" in inner and "$ref" not in inner:
                self.offers["settings"].add(f"{dotted} defaults to {_shown(inner['default'])}")
            self.add_settings(inner, sections, dotted)

    def add_command(self, owner: str, command: Any) -> None:
        offers, requires = self.offers[owner], self.requires.setdefault(owner, set())
        offers.add("can be run")
        positional = [each for each in command.params if each.param_type_name == "argument"]
        for each in command.params:
            flags = [*each.opts, *each.secondary_opts]
            for label in [f"argument {positional.index(each)}"] if each in positional else flags:
                offers.add(f"{label} takes {'no' if getattr(each, 'is_flag', False) else 'a'} value")
                if each.multiple:
                    offers.add(f"{label} can be repeated")
                if each.required:
                    requires.add(label)
                elif each.default is not None:
                    offers.add(f"{label} defaults to {_shown(each.default)}")
        for name, inner in getattr(command, "commands", {}).items():
            self.add_command(f"{owner} {name}", inner)


def _is_public(kind: type) -> bool:
    return kind.__name__ in milkshed.__all__ and getattr(milkshed, kind.__name__) is kind


def _shown(default: object) -> str:
    if callable(default):
        return "a function"
    if isinstance(default, float) and default.is_integer():
        return repr(int(default))
    return repr(default.as_posix() if isinstance(default, Path) else default)


def public_surface(samples: Path) -> dict[str, dict[str, list[str]]]:
    """Today's surface. What calls return is found by making them on a release's samples."""
    surface, study = Surface(), milkshed.load_study(samples / "roads")
    with _workbench() as server:
        for name in milkshed.__all__:
            surface.offers["milkshed.__all__"].add(name)
            value = getattr(milkshed, name)
            if isinstance(value, type):
                surface.add_class(name, value)
            elif inspect.isfunction(value):
                surface.add_call(name, value)
        for owner, value in _results(study, samples):
            surface.add_value(owner, value)
        schema = study.settings.model_json_schema()
        surface.add_settings(schema, schema["$defs"])
        surface.add_command("$ milkshed", typer.main.get_command(cli.app))
        for command, *arguments in (
            ["solve", study.folder, "--alternatives", 1],
            ["compare", study.folder, "--sites", "S2", "--sites", "S1,S3"],
            ["diff", study.folder, "--close", ",".join(map(str, CLOSURE)), "--limit-km", 5],
            ["fit", study.folder / "cost_table.csv"],
        ):
            surface.add_json(f"$ milkshed {command} --json", _printed(command, *arguments))
        surface.add_json(
            "$ milkshed solve --json, with no plan", _printed("solve", study.folder, "--limit-km", 0)
        )
        surface.offers["workbench"].update(f"GET {route}" for route in _answered(server))
    return surface.to_dict()


def _results(study: milkshed.Study, samples: Path) -> list[tuple[str, object]]:
    measured = milkshed.measure(study)
    plan, other = milkshed.solve(study, measured), milkshed.solve(study, measured, sites=["S2"])
    near = study.with_settings({"haul.limit_km": 5})
    change = milkshed.diff_roads(
        near, near.with_settings({"roads.edits": [{"action": "close", "at": CLOSURE}]})
    )
    surface = measured.surface("S1")
    assert measured.grid is not None
    return [
        ("load_study()", milkshed.load_study(samples / "table")),
        ("measure()", measured),
        ("Measurement.table()", measured.table()),
        ("Measurement.surface()", surface),
        ("Measurement.surface().spread()", surface.spread(measured.grid)),
        ("Measurement.route_between()", measured.route_between((25.0, 58.5), (25.1, 58.5))),
        ("Measurement.road_lines()", measured.road_lines()),
        ("Measurement.edit_lines()", change.after.measured.edit_lines()),
        ("solve()", plan),
        ("plan_accounts()", milkshed.plan_accounts(plan)),
        ("plan_zones()", milkshed.plan_zones(plan)),
        ("plan_difference()", milkshed.plan_difference(plan, other)),
        ("comparison_table()", milkshed.comparison_table([plan, other])),
        ("best_by_count()", milkshed.best_by_count(study, measured)),
        ("next_best()", milkshed.next_best(plan, 1)),
        ("site_costs()", milkshed.site_costs(plan)),
        ("diff_roads()", change),
        ("road_change_table()", milkshed.road_change_table(change)),
        ("sweep()", milkshed.sweep(study, measured=measured, **SWEEP)),
        ("fit_cost_curve()", milkshed.fit_cost_curve(study.folder / "cost_table.csv")),
        ("preview_table()", milkshed.preview_table(study.folder / "farms.csv", "farms")),
        ("InputError()", milkshed.InputError("A fault.")),
    ]


def _printed(*arguments: object) -> object:
    with redirect_stdout(io.StringIO()) as out:
        cli.app([*map(str, arguments), "--json"], standalone_mode=False)
    return json.loads(out.getvalue())


@contextmanager
def _workbench() -> Iterator["subprocess.Popen[str]"]:
    command = [sys.executable, "-c", "from milkshed_app.cli import main; main()", "open", "--no-open"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server
        finally:
            server.send_signal(signal.SIGTERM if os.name == "nt" else signal.SIGINT)
            with suppress(subprocess.TimeoutExpired):
                server.wait(10)
            server.kill()


def _answered(server: "subprocess.Popen[str]") -> Iterator[str]:
    assert server.stdout is not None
    address = urlsplit(server.stdout.readline().strip())
    if address.port is None:
        raise RuntimeError("The workbench printed no address.")
    for route in ROUTES:
        connection = http.client.HTTPConnection("127.0.0.1", address.port, timeout=120)
        connection.request("GET", f"{route}?{address.query}")
        response = connection.getresponse()
        response.read()
        connection.close()
        if response.status == 200:
            yield route


def contents(study: milkshed.Study) -> dict[str, Any]:
    """All that a study holds, and its plan, as JSON's values."""
    plan = milkshed.solve(study)
    tables = {key: getattr(study, key) for key in ("farms", "sites", "distances", "cost_table")}
    tables |= {"measured": plan.measured.table(), "flows": plan.flows}
    return {
        "settings": study.settings.model_dump(mode="json", exclude={"format"}),
        "farm_extras": list(study.farm_extras),
        "site_extras": list(study.site_extras),
        "plan": {"status": plan.status, "sites": list(plan.sites), "total_cost": plan.total_cost},
        **{key: columns(table) for key, table in tables.items() if table is not None},
    }


def columns(table: pd.DataFrame) -> dict[str, list[object]]:
    return {name: json.loads(cells.to_json(orient="values")) for name, cells in table.items()}


def ground_reached(measured: milkshed.Measurement) -> dict[str, list[float]]:
    """For each site, the number of grid cells that it reaches and their mean km: what zones come from."""
    km = {site: pd.Series(measured.surface(site).km.ravel(), dtype=float) for site in measured.site_ids}
    reached = {site: cells[cells < float("inf")] for site, cells in km.items()}
    return {site: [len(cells), cells.mean()] for site, cells in reached.items()}


def write_samples(samples: Path) -> dict[str, Any]:
    """Write a sample of each stored format, and return what each should open as."""
    farms, sites = pd.DataFrame(FARMS), pd.DataFrame(SITES)
    on_roads = _new_study(samples / "roads", farms, sites, roads=("roads.osm", _ladder_of_roads()))
    measured = milkshed.measure(on_roads)
    table = ("distances.csv", measured.table().round(3).to_csv(index=False, lineterminator="\n"))
    own_sites = sites.assign(**{name: cells[: len(sites)] for name, cells in OWN_COLUMNS.items()})
    _new_study(samples / "table", farms, sites, distances=table)
    _new_study(samples / "own_columns", farms.assign(**OWN_COLUMNS), own_sites, distances=table)
    _new_study(samples / "own_site_columns", farms.assign(**OWN_SITE_COLUMNS), sites, distances=table)
    saved = _new_study(samples / "measurement", farms, sites)
    measured.save(saved.folder / "measurement.npz")
    milkshed.save_study(saved.with_settings({"inputs.measurement": "measurement.npz"}))

    expected: dict[str, Any] = {}
    for name in ("roads", "measurement", "table", "own_columns", "own_site_columns"):
        study = milkshed.load_study(samples / name)
        changed = study.with_sites(study.sites.assign(status=["open", "candidate", "closed"]))
        changed = changed.with_settings({"plan.whole_farms": True, "haul.cost_per_t_km": 0.6})
        if name == "roads":
            changed = changed.with_settings({"roads.edits": [{"action": "close", "at": CLOSURE}]})
        milkshed.save_scenario(changed, SCENARIO)
        unsaved = changed.with_farms(study.farms.assign(supply=study.farms["supply"] + 1))
        milkshed.write_snapshot(unsaved, study.folder / "unsaved.json")
        expected[name] = {
            "study": contents(study),
            "scenario": contents(changed),
            "unsaved": contents(unsaved),
        }
        if name != "roads":  # a case's key covers each bit of the distances, and machines measure them apart
            swept = milkshed.sweep(study, journal=study.folder / "sweep.journal", **SWEEP)
            expected[name]["sweep"] = {"options": SWEEP, "rows": columns(swept.rows)}
    expected["measurement"]["ground"] = ground_reached(
        milkshed.measure(milkshed.load_study(samples / "measurement"))
    )

    recent.remember(on_roads, [samples / "table" / "farms.csv"])
    recent.remember(milkshed.load_study(samples / "table"), [])
    listed = (recent.state_folder() / "recent.json").read_text("utf-8")
    listed = listed.replace(json.dumps(str(samples))[1:-1], PLACEHOLDER).replace("\\\\", "/")
    (samples / "recent.json").write_bytes(listed.encode())
    return expected


def _new_study(
    folder: Path, farms: pd.DataFrame, sites: pd.DataFrame, **inputs: tuple[str, str]
) -> milkshed.Study:
    """`inputs` gives the name and the text of a file for each further key of [inputs]."""
    folder.mkdir(parents=True)
    inputs["cost_table"] = ("cost_table.csv", COST_TABLE)
    for name, text in inputs.values():
        (folder / name).write_bytes(text.encode())
    milkshed.write_csv(farms, folder / "farms.csv")
    milkshed.write_csv(sites, folder / "sites.csv")
    settings = SETTINGS | {"name": f"Sample: {folder.name}"}
    study = milkshed.init_study(
        folder, farms=folder / "farms.csv", sites=folder / "sites.csv", settings=settings
    )
    return milkshed.save_study(
        study.with_settings({f"inputs.{key}": name for key, (name, _) in inputs.items()})
    )


def _ladder_of_roads() -> str:
    places = [(lon, lat) for lat in (58.5, 58.52) for lon in (25.0, 25.05, 25.1)]
    lines = [f'<node id="{id_}" lon="{lon}" lat="{lat}"/>' for id_, (lon, lat) in enumerate(places, 1)]
    for id_, nodes in enumerate([(1, 2, 3), (4, 5, 6), (1, 4), (2, 5), (3, 6)], 1):
        members = "".join(f'<nd ref="{node}"/>' for node in nodes)
        lines.append(f'<way id="{id_}">{members}<tag k="highway" v="secondary"/></way>')
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">', *lines, "</osm>\n"])


def _json(value: object, levels: int, indent: str = "") -> str:
    """JSON that is spread over lines for only its first `levels`."""
    if not (levels and value and isinstance(value, dict)):
        return json.dumps(value, ensure_ascii=False)
    lines = [
        f"{indent} {json.dumps(key)}: {_json(item, levels - 1, indent + ' ')}" for key, item in value.items()
    ]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def main() -> None:
    parser = argparse.ArgumentParser(description="Freeze the public surface and stored formats of a release.")
    parser.add_argument("name", help="the folder to write in tests/release, such as the release's commit")
    folder = RELEASES / parser.parse_args().name
    if folder.exists():
        parser.error(f"{folder} exists, and a frozen release is never written again. Give another name.")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(MILKSHED_CACHE=f"{scratch}/cache", MILKSHED_STATE=f"{scratch}/state")
        expected = write_samples(folder / "samples")
        surface = public_surface(folder / "samples")
    (folder / "expected.json").write_bytes(f"{_json(expected, 3)}\n".encode())
    (folder / "surface.json").write_bytes(f"{json.dumps(surface, indent=1)}\n".encode())
    print(f"Wrote {folder}")


if __name__ == "__main__":
    main()
