"""Every key of study.toml, declared once with its default and meaning."""

from typing import Literal

from milkshed.study.settings.display import Display
from milkshed.study.settings.inputs import Inputs, Limits, Read
from milkshed.study.settings.planning import Economics, Haul, PlanOptions, Plant, Seasons
from milkshed.study.settings.roads import Roads
from milkshed.study.settings.tanker import Tanker
from milkshed.study.settings.values import Section

STUDY_FORMAT = 1


class Settings(Section):
    """The whole of study.toml."""

    format: Literal[1] = 1
    """The version of this file's format."""
    name: str = ""
    """The study's title. If absent, the folder's name."""
    currency: str = ""
    """A label for costs."""
    note: str = ""
    """Shown with every result. Say here which data is real and which is modelled."""
    inputs: Inputs
    read: Read = Read()
    plant: Plant = Plant()
    haul: Haul
    plan: PlanOptions = PlanOptions()
    seasons: Seasons = ()
    """The parts of the year, each a [[seasons]] table."""
    tanker: Tanker = Tanker()
    roads: Roads = Roads()
    economics: Economics = Economics()
    display: Display = Display()
    limits: Limits = Limits()
