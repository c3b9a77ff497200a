import pandas as pd
import pytest

import milkshed
from support.pages import AWKWARD
from support.studies import EXAMPLE, small_study


@pytest.fixture
def awkward(example):
    """The example, with names that a page might run."""
    farms = example.farms.assign(name=(AWKWARD * 7)[:61], **{"<u>{{ own }}": "${own}"})
    settings = {
        "name": "".join(AWKWARD),
        "currency": "<s>{{1}}$",
        "note": "{# <img src=x onerror=window.ran=1>",
    }
    return example.with_farms(farms).with_sites(example.sites.assign(name=AWKWARD)).with_settings(settings)


@pytest.fixture(scope="session")
def dairy():
    """A plan with today's plants, standard sizes, and two seasons, in litres a year."""
    study = milkshed.load_study(EXAMPLE)
    nearest = milkshed.solve(study, sites=["S1", "S2", "S3"]).farms["site"]
    sizes = pd.DataFrame({"size": ["Small", "Large"], "capacity": [150, 300], "fixed_cost": [300, 400]})
    settings = {
        "display.milk": "litres",
        "display.period": "year",
        "seasons": [
            {"name": "Summer", "days": 165, "factor": 1},
            {"name": "Winter", "days": 200, "factor": 0.5},
        ],
        "plant.close_cost": 50_000,
    }
    own = {"herd": "120", "code": ["007", *["12"] * 60], "fat": "4,15"}
    return milkshed.solve(
        study.with_farms(study.farms.assign(current_site=nearest, **own))
        .with_sizes(sizes)
        .with_settings(settings)
    )


@pytest.fixture(scope="session")
def rough(tmp_path_factory):
    """A first look: straight lines, a register with rows to leave out, and a farm that no site can reach."""
    farms = (
        "id,name,lon,lat,supply,kind,phone\n"
        "F1,Ansi,22.39,58.31,8,dairy,555-0101\nF2,Tornimäe,23.1,58.5,2,dairy,555-0102\n"
        "F3,Ruhnu,23.25,57.8,1.5,dairy,555-0103\nF4,Sawmill,22.5,58.3,0,timber,555-0104\n"
    )
    toml = (
        "limit_km = 30\n[plan]\nleave_unreachable = true\n[roads]\nstraight_lines = 1.3\n"
        '[read.farms]\nkeep = { kind = ["dairy"] }\nshow = ["kind"]'
    )
    return milkshed.solve(small_study(tmp_path_factory.mktemp("rough"), farms=farms, toml=toml))
