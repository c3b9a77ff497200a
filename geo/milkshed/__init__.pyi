from .economics.accounts import plan_accounts
from .economics.curve import fit_cost_curve
from .errors import ChangedOnDiskError, InputError, RoadsNeededError
from .example import copy_example
from .output.bundling import scene_assets
from .output.maps import plan_map, write_map
from .output.palette import site_colours
from .output.scene.scenes import difference_scene, plan_scene
from .output.wording import format_number
from .planning.alternatives import next_best, site_costs
from .planning.comparing import best_by_count, plan_difference
from .planning.plan import Plan
from .planning.road_change import diff_roads
from .planning.solving import solve
from .progress import Progress
from .roads.download import download_roads
from .roads.measurement import Measurement
from .roads.measuring import measure
from .study.guard import check_output
from .study.init import init_study, preview_table
from .study.load import load_study
from .study.overlay import read_overlay
from .study.save import save_study
from .study.scenarios import (
    delete_scenario,
    list_scenarios,
    load_scenario,
    read_snapshot,
    save_scenario,
    write_snapshot,
)
from .study.study import Study
from .version import __version__
from .zones.zoning import plan_zones

__all__ = [
    "ChangedOnDiskError",
    "InputError",
    "Measurement",
    "Plan",
    "Progress",
    "RoadsNeededError",
    "Study",
    "__version__",
    "best_by_count",
    "check_output",
    "copy_example",
    "delete_scenario",
    "diff_roads",
    "difference_scene",
    "download_roads",
    "fit_cost_curve",
    "format_number",
    "init_study",
    "list_scenarios",
    "load_scenario",
    "load_study",
    "measure",
    "next_best",
    "plan_accounts",
    "plan_difference",
    "plan_map",
    "plan_scene",
    "plan_zones",
    "preview_table",
    "read_overlay",
    "read_snapshot",
    "save_scenario",
    "save_study",
    "scene_assets",
    "site_colours",
    "site_costs",
    "solve",
    "write_map",
    "write_snapshot",
]
