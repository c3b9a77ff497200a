"""Plans whose maps show something special."""

import random

import milkshed
from support.roads import Roads, road_study

SEASONS = [{"name": "Summer", "days": 120, "factor": 1}, {"name": "Winter", "days": 245, "factor": 0.4}]


def crowded_plan(folder):
    """Twelve plants and 900 farms on 60 by 40 km of streets."""
    chance = random.Random(1)
    farms = {
        f"F{n}": (chance.uniform(0, 60), 4 * chance.randint(0, 10) + 0.1, chance.randint(1, 9))
        for n in range(900)
    }
    sites = {f"Plant {x}-{y}": (x, y) for x in (8, 24, 36, 52) for y in (8, 20, 32)}
    study = road_study(folder, Roads().grid(15, 10, spacing=4), farms=farms, sites=sites)
    return milkshed.solve(study, sites=list(sites))


def rounds_plan(folder):
    """Two rounds from one plant: one round a block to the east, and one to the west."""
    farms = {"A": (3, 0, 3), "B": (4, 2, 3), "C": (1, 2, 3), "D": (-3, 0, 5), "E": (-4, 2, 4)}
    study = road_study(
        folder, Roads().grid(4, 1, spacing=2, corner=(-4, 0)), farms=farms, sites={"S": (0, 0)}
    )
    settings = {"tanker.capacity_t": 10, "tanker.cost_per_km": 1, "plan.iterations": 50}
    return milkshed.solve(study.with_settings(settings), rounds=True)


def layers_of(scene):
    return {layer["key"]: layer for layer in scene["layers"]}


def legend_of(scene):
    return [entry["text"] for layer in scene["layers"] for entry in layer["legend"]]
