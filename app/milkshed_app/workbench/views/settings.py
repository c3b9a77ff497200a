"""The study's settings as fields, each with its unit. A change is an edit like any other."""

from dataclasses import dataclass
from operator import attrgetter

from milkshed import InputError, Study
from milkshed_app.wording import money
from milkshed_app.workbench.state import edits
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.typed_numbers import number_text, plain, typed_number
from milkshed_app.workbench.widgets.controls import change_props, checkbox, choice, field, folded, section


@dataclass(frozen=True)
class Setting:
    key: str
    title: str
    unit: str | None = None
    """None for text. `$/t` stands for the study's money per tonne."""
    absent: str = ""
    """What an empty field means."""

    def unit_in(self, study: Study) -> str:
        unit = self.unit or ""
        return money(study, unit[2:]) if unit.startswith("$/") else unit

    def value_in(self, study: Study) -> object:
        return attrgetter(self.key)(study.settings)


PLANTS = (
    Setting("plant.fixed_cost", "Fixed cost", "$/day", "default"),
    Setting("plant.unit_cost", "Processing cost", "$/t", "default"),
    Setting("plant.max_capacity", "Largest size", "t/day", "no limit"),
    Setting("plant.min_capacity", "Least size", "t/day"),
)
HAULS = (
    Setting("haul.cost_per_t", "Loading cost", "$/t"),
    Setting("haul.cost_per_t_km", "Cost per km", "$/t·km"),
    Setting("haul.limit_km", "Longest haul", "km", "no limit"),
    Setting("haul.limit_minutes", "Longest drive", "min", "no limit"),
)
PLANT_COUNT = Setting("plan.plants", "Number of plants", "", "any")
SEARCH = (Setting("plan.time_limit", "Time limit", "s", "none"), Setting("plan.gap", "Proof gap", "share"))
ECONOMICS = (
    Setting("economics.shifts_per_day", "Shifts", "a day"),
    Setting("economics.working_days", "Working days", "a year"),
    Setting("economics.baseline_cost_per_t", "Today's cost", "$/t", "unknown"),
    Setting("economics.capital_charge", "Capital charge", "a year"),
)
LABELS = (Setting("name", "Name"), Setting("currency", "Currency"), Setting("note", "Note on the data"))
METHODS = {
    "exact": "Exact, with proof",
    "drop": "Drop the smallest",
    "reprice": "Reprice by size",
    "enumerate": "Try every set",
}


def settings_panel(session: Session) -> None:
    for title, group in (("Plants", PLANTS), ("Hauls", HAULS)):
        with section(title):
            setting_fields(session, *group)
    with section("Method"):
        _method(session)
        setting_fields(session, PLANT_COUNT, *SEARCH)
        setting_switch(session, Setting("plan.whole_farms", "Each farm ships to one plant only"))
    with folded("Shifts and payback"):
        setting_fields(session, *ECONOMICS)
    with folded("Name and labels"):
        setting_fields(session, *LABELS)


def setting_fields(session: Session, *settings: Setting) -> None:
    for setting in settings:
        _setting_field(session, setting)


def setting_switch(session: Session, setting: Setting) -> None:
    switch = checkbox(
        setting.title, bool(setting.value_in(session.study)), lambda on: _change(session, setting, on)
    )
    session.document.changed.subscribe(lambda: switch.set_value(bool(setting.value_in(session.study))))


def _method(session: Session) -> None:
    setting = Setting("plan.method", "Method")

    def chosen(method: str) -> None:
        if method != session.study.settings.plan.method:
            _change(session, setting, method)

    select = choice("Method", METHODS, setting.value_in(session.study), chosen)
    session.document.changed.subscribe(lambda: select.set_value(setting.value_in(session.study)))


def _setting_field(session: Session, setting: Setting) -> None:
    entry = field(setting.title, placeholder=setting.absent)
    shown: str | None = None

    def refresh() -> None:
        """Only when its own setting changed, so that another edit never wipes what is being typed."""
        nonlocal shown
        value = setting.value_in(session.study)
        written = number_text(value) if value is None or isinstance(value, int | float) else str(value)
        if written != shown:
            entry.value = shown = written
            entry.props["error"] = False
        if setting.unit is not None:
            change_props(entry, {"suffix": setting.unit_in(session.study), "input-class": "number"})

    def commit() -> None:
        try:
            if entry.value != shown:
                _change(session, setting, _read(setting, entry.value or ""))
            entry.props["error"] = False
        except InputError as error:
            entry.props.update({"error": True, "error-message": str(error)})

    entry.on("keydown.enter", commit, args=[]).on("blur", commit, args=[])
    session.document.changed.subscribe(refresh)
    refresh()


def _read(setting: Setting, typed: str) -> object:
    if setting.unit is None:
        return typed.strip() or None
    number = typed_number(typed, setting.title)
    return None if number is None else plain(number)


def _change(session: Session, setting: Setting, value: object) -> None:
    session.document.apply(edits.change_setting(session.study, setting.key, value, setting.title))
