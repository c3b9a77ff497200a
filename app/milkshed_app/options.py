"""The arguments and options that several commands share."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import milkshed
from milkshed_app.parsing import key_values, site_list, typed_number


def number_option(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning, parser=typed_number)


StudyPath = Annotated[Path, typer.Argument(metavar="STUDY", help="A study's folder, or its study.toml.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
RoadsFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Measure on these roads, not the study's.")
]
Download = Annotated[bool, typer.Option("--download", help="Download the roads and name them in study.toml.")]
NoOpen = Annotated[bool, typer.Option("--no-open", help="Do not open a browser.")]
Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Any setting of study.toml, as in haul.cost_per_t_km=0.05."
    ),
]
Vary = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=V1,V2", help="Sweep over these values of a setting. Repeatable."),
]
LeftOut = Annotated[
    Path | None, typer.Option(metavar="FILE.csv", help="Write the rows that were left out, with the reasons.")
]
SupplyCases = Annotated[int, typer.Option(metavar="N", min=0, help="Sweep over N random changes in supply.")]


@dataclass(frozen=True)
class PlanOptions:
    """Each stands in for a setting of the study."""

    method: Annotated[
        Literal["exact", "drop", "reprice", "enumerate"] | None,
        typer.Option(help="exact (the default) proves its plan; the others are the paper's."),
    ] = None
    plants: Annotated[int | None, typer.Option(metavar="K", help="Open exactly this many plants.")] = None
    sites: Annotated[
        str | None, typer.Option(metavar="A,B", help="Open exactly these sites, by id or name.")
    ] = None
    max_capacity: Annotated[float | None, number_option("T", "Largest plant, t/day.")] = None
    limit_km: Annotated[float | None, number_option("D", "Longest haul, km.")] = None
    limit_minutes: Annotated[float | None, number_option("M", "Longest haul, minutes.")] = None
    whole_farms: Annotated[bool, typer.Option("--whole-farms", help="No farm splits its milk.")] = False
    rounds: Annotated[bool, typer.Option("--rounds", help="Tanker rounds, not direct hauls.")] = False
    time_limit: Annotated[float | None, number_option("S", "Stop searching after S seconds.")] = None
    gap: Annotated[float | None, number_option("G", "Stop when proved within this share.")] = None
    roads: RoadsFile = None
    changes: Changes = None

    def applied(self, study: milkshed.Study) -> milkshed.Study:
        settings: dict[str, object] = {
            "plan.method": self.method,
            "plant.max_capacity": self.max_capacity,
            "haul.limit_km": self.limit_km,
            "haul.limit_minutes": self.limit_minutes,
            "plan.whole_farms": self.whole_farms or None,
            "plan.rounds": self.rounds or None,
            "plan.time_limit": self.time_limit,
            "plan.gap": self.gap,
            "inputs.roads": self.roads and str(self.roads.absolute()),
        }
        settings = {key: value for key, value in settings.items() if value is not None}
        if self.sites is not None or self.plants is not None:  # either decides how many plants open
            chosen = None if self.sites is None else site_list(study, self.sites)
            if chosen and self.plants not in (None, len(chosen)):
                raise milkshed.InputError(
                    f"--plants is {self.plants}, but --sites names {len(chosen)}. Give only one."
                )
            settings |= {"plan.sites": chosen, "plan.plants": self.plants}
        settings = key_values(self.changes) | settings
        return study.with_settings(settings) if settings else study


def takes_plan_options(
    *, without: Sequence[str] = ()
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Show typer a command's `options` parameter as one option for each field of PlanOptions."""
    shared = inspect.signature(PlanOptions, eval_str=True).parameters
    names = [field.name for field in fields(PlanOptions) if field.name not in without]

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def run(**given: object) -> None:
            command(options=PlanOptions(**{name: given.pop(name) for name in names}), **given)  # type: ignore[arg-type]

        own = inspect.signature(command, eval_str=True).parameters
        spread = [*(own[name] for name in own if name != "options"), *(shared[name] for name in names)]
        run.__signature__ = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in spread])  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in spread}
        return run

    return decorate
