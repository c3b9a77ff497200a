"""Seeded cases of plants and rounds, with a check and a brute force that use nothing of the library."""

import csv
import math
import random
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, pairwise, permutations, product

import pytest

import milkshed

SLACK = 1 + 1e-9


@dataclass
class Case:
    """`drives` maps a pair of ids to km and minutes. Settings are by their dotted keys."""

    farms: list
    sites: list
    drives: dict
    settings: dict
    sizes: list = field(default_factory=list)

    def tanker(self, key, default=0):
        return self.settings.get(f"tanker.{key}", default)

    def study(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        drives = [
            {"from": a, "to": b, "km": km, "minutes": time} for (a, b), (km, time) in self.drives.items()
        ]
        tables = {"farms": self.farms, "sites": self.sites, "distances": drives, "sizes": self.sizes}
        lines = ["format = 1", "[haul]", "cost_per_t_km = 0.2", "[inputs]"]
        for key, rows in tables.items():
            if rows:
                columns = [name for name in rows[0] if any(row[name] is not None for row in rows)]
                with (folder / f"{key}.csv").open("w", newline="") as file:
                    writer = csv.DictWriter(file, columns, extrasaction="ignore")
                    writer.writeheader()
                    writer.writerows(rows)
                lines.append(f'{key} = "{key}.csv"')
        (folder / "study.toml").write_text("\n".join(lines))
        return milkshed.load_study(folder).with_settings({"plan.rounds": True, **self.settings})

    def supply(self, farm):
        return farm["supply"] * self.settings.get("plan.supply_factor", 1)

    def calls(self, farm):
        """The tonnes of each call at a farm; all but the last fill a tanker."""
        load, calls = self.supply(farm) * self.tanker("every_days", 1), []
        while load > self.tanker("capacity_t") * SLACK:
            calls.append(self.tanker("capacity_t"))
            load -= calls[-1]
        return [*calls, load] if load else []

    def drive(self, site, stops):
        """The km, minutes, minutes of milk and cost of a round. Each stop is a farm's id and tonnes."""
        legs = [
            self.drives.get(leg, (math.inf,) * 2) for leg in pairwise([site, *(f for f, _ in stops), site])
        ]
        pump = self.tanker("pump_t_per_minute") or math.inf
        loading = sum(self.tanker("stop_minutes") + tonnes / pump for _, tonnes in stops)
        km, milk = sum(km for km, _ in legs), loading + sum(minutes or 0 for _, minutes in legs[1:])
        minutes = (legs[0][1] or 0) + milk + self.tanker("unload_minutes")
        cost = self.tanker("cost_per_km") * km + self.tanker("cost_per_hour") * minutes / 60
        return km, minutes, milk, cost + self.tanker("cost_per_round")

    def round_cost(self, site, stops):
        """Infinite if the round breaks a rule."""
        km, minutes, milk, cost = self.drive(site, stops)
        lawful = (
            km < math.inf
            and sum(tonnes for _, tonnes in stops) <= self.tanker("capacity_t") * SLACK
            and minutes <= self.tanker("round_minutes", math.inf) * SLACK
            and milk <= self.tanker("milk_minutes", math.inf) * SLACK
        )
        return cost if lawful else math.inf

    def may_ship(self, farm, site):
        km, minutes = self.drives.get((farm["id"], site), (math.inf,) * 2)
        return (
            km < math.inf
            and km <= self.settings.get("haul.limit_km", math.inf)
            and (minutes or 0) <= self.settings.get("haul.limit_minutes", math.inf)
            and farm.get("locked_site") in (None, site)
        )

    def cost_if_left(self, farm):
        price = self.settings.get("plan.uncollected_cost_per_t")
        if not self.supply(farm):
            return 0
        return math.inf if price is None or farm.get("locked_site") else price * self.supply(farm)

    def plant_cost(self, site, intake):
        """At its cheapest size; infinite if none will do."""
        most = site.get("max_capacity") or math.inf
        own = [{**site, "capacity": most}]
        return min(
            (
                size["fixed_cost"] + size.get("unit_cost", 0) * intake
                for size in self.sizes or own
                if size["capacity"] <= most
                and (size.get("min_capacity") or 0) <= intake * SLACK
                and (site.get("min_capacity") or 0) <= intake * SLACK
                and intake <= size["capacity"] * SLACK
            ),
            default=math.inf,
        )

    def may_open(self, ids):
        pins = all(site.get("status") != ("closed" if site["id"] in ids else "open") for site in self.sites)
        return pins and self.settings.get("plan.plants", len(ids)) == len(ids)


def brute_force(case, only=None):
    """The least total cost a day, with any sites or `only` those; infinite if there is no plan."""
    farms = [farm for farm in case.farms if case.supply(farm)]

    @cache
    def collecting(site, rows):
        if not rows:
            return 0
        best = math.inf
        for count in range(len(rows)):
            for others in combinations(rows[1:], count):
                stops = [(farms[row]["id"], case.calls(farms[row])[-1]) for row in (rows[0], *others)]
                if sum(tonnes for _, tonnes in stops) <= case.tanker("capacity_t") * SLACK:
                    one = min(case.round_cost(site, order) for order in permutations(stops))
                    best = min(best, one + collecting(site, tuple(r for r in rows[1:] if r not in others)))
        return best

    @cache
    def plant(index, rows):
        site, its = case.sites[index], [farms[row] for row in rows]
        if not all(case.may_ship(farm, site["id"]) for farm in its):
            return math.inf
        full = sum(case.round_cost(site["id"], [(f["id"], t)]) for f in its for t in case.calls(f)[:-1])
        hauling = (full + collecting(site["id"], rows)) / case.tanker("every_days", 1)
        return hauling + case.plant_cost(site, sum(map(case.supply, its)))

    best = math.inf
    for count in range(len(case.sites) + 1):
        for opened in combinations(range(len(case.sites)), count):
            ids = {case.sites[index]["id"] for index in opened}
            if not case.may_open(ids) or (only is not None and ids != set(only)):
                continue
            choices = [[*opened, *[None] * (case.cost_if_left(farm) < math.inf)] for farm in farms]
            for going in product(*choices):
                cost = sum(
                    case.cost_if_left(farm) for farm, to in zip(farms, going, strict=True) if to is None
                )
                for index in opened:
                    cost += plant(index, tuple(row for row, to in enumerate(going) if to == index))
                best = min(best, cost)
    return best


def check(case, answer):
    """Assert that the JSON of a plan keeps every rule, and that its figures follow from the case."""
    assert answer["status"] == "feasible"
    assert answer["lower_bound"] is None
    opened, calls, hauling = {plant["site"] for plant in answer["plants"]}, {}, 0
    assert case.may_open(opened)
    for each in answer["rounds"]:
        stops = [(stop["farm"], stop["tonnes"]) for stop in each["stops"]]
        km, minutes, _, cost = case.drive(each["site"], stops)
        assert each["site"] in opened
        assert case.round_cost(each["site"], stops) < math.inf
        assert (each["km"], each["cost"]) == pytest.approx((km, cost), rel=1e-9)
        timed = next(iter(case.drives.values()))[1] is not None
        assert each["minutes"] == (pytest.approx(minutes, rel=1e-9) if timed else None)
        hauling += cost / case.tanker("every_days", 1)
        for farm, tonnes in stops:
            calls.setdefault(farm, []).append((tonnes, each["site"]))
    intake, left = dict.fromkeys(opened, 0), 0
    for farm in case.farms:
        if farm["id"] not in calls:
            left += case.cost_if_left(farm)
            continue
        [site] = {site for _, site in calls[farm["id"]]}
        assert case.may_ship(farm, site)
        assert sorted(tonnes for tonnes, _ in calls[farm["id"]]) == pytest.approx(sorted(case.calls(farm)))
        intake[site] += case.supply(farm)
    plants = sum(case.plant_cost(site, intake[site["id"]]) for site in case.sites if site["id"] in opened)
    assert answer["haul_cost"] == pytest.approx(hauling, rel=1e-9)
    assert answer["total_cost"] == pytest.approx(hauling + plants + left, rel=1e-9)


def random_case(seed, farm_count=None, site_count=None, *, chance=0.35):
    """Each rule is used with this `chance`. Drives differ by direction, and need not be the shortest."""
    rng = random.Random(seed)
    farm_count, site_count = farm_count or rng.randint(2, 6), site_count or rng.randint(2, 3)

    def sometimes(value, share=1.0):
        return value if rng.random() < chance * share else None

    farms = [{"id": f"F{row}", "supply": round(rng.uniform(0.5, 7), 1)} for row in range(farm_count)]
    farms[0]["supply"] = sometimes(rng.choice([0, 12, 24, 31.5])) or farms[0]["supply"]
    farms[1]["supply"] *= sometimes(0, 0.3) is None
    total = sum(farm["supply"] for farm in farms)
    sized, bounded = sometimes(True), sometimes(True, 1.5)
    sites = [
        {
            "id": f"S{row}",
            "fixed_cost": rng.randint(5, 20 * farm_count),
            "unit_cost": sometimes(round(rng.uniform(0, 4), 2)) or 0,
            "max_capacity": bounded and round(total * rng.uniform(1, 2.4) / site_count + 0.05, 1),
            "min_capacity": sometimes(round(total * rng.uniform(0.3, 1) / site_count, 1), 0.7),
            "status": sometimes(rng.choice(["open", "closed"]), 0.3),
        }
        for row in range(site_count)
    ]
    sizes = [
        {
            "size": f"Z{row}",
            "capacity": math.ceil(total * share),
            "fixed_cost": fixed * farm_count,
            "unit_cost": unit,
        }
        for row, (share, fixed, unit) in enumerate([(0.3, 4, 3), (0.55, 9, 2), (1.2, 22, 1)] if sized else [])
    ]
    for farm in farms:
        farm["locked_site"] = sometimes(rng.choice(sites), 1 / farm_count)
        if farm["locked_site"]:
            farm["locked_site"].update(status=None)
            farm["locked_site"] = farm["locked_site"]["id"]
    places = {row["id"]: (rng.uniform(0, 40), rng.uniform(0, 40)) for row in [*farms, *sites]}
    drives, uneven = {}, rng.choice([1, 1.3, 2])
    for start, end in permutations(places, 2):
        km = round(math.dist(places[start], places[end]) * rng.uniform(1, uneven) + 0.1, 2)
        if not (start[0] == end[0] == "F" and sometimes(True, 0.15)):
            drives[start, end] = km, round(km * rng.uniform(1, uneven) * 1.2, 1)
    settings = {
        "tanker.capacity_t": rng.choice([8, 12, 20]),
        "tanker.cost_per_km": rng.choice([0.5, 1.5]),
        "tanker.cost_per_hour": sometimes(40),
        "tanker.cost_per_round": sometimes(20),
        "tanker.stop_minutes": sometimes(6, 2),
        "tanker.pump_t_per_minute": sometimes(0.8, 2),
        "tanker.unload_minutes": sometimes(15, 2),
        "tanker.round_minutes": sometimes(rng.randint(100, 170)),
        "tanker.milk_minutes": sometimes(rng.randint(55, 100)),
        "tanker.every_days": sometimes(rng.randint(2, 3)),
        "haul.limit_km": sometimes(rng.randint(35, 55), 0.7),
        "haul.limit_minutes": sometimes(rng.randint(50, 80), 0.5),
        "plan.plants": sometimes(rng.randint(max(1, site_count // 2), site_count), 0.7),
        "plan.supply_factor": sometimes(0.9, 0.5),
        "plan.uncollected_cost_per_t": sometimes(rng.choice([4, 15, 60]), 0.7),
    }
    settings = {key: value for key, value in settings.items() if value is not None}
    case = Case(farms, sites, drives, settings, sizes)
    for farm in farms:  # a lock beyond the limits is an error of input
        if not case.may_ship(farm, farm["locked_site"]):
            farm["locked_site"] = None
    return case
