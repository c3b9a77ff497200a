from .analysis.accounts import Accounts, plan_accounts
from .analysis.alternatives import next_best, site_costs
from .analysis.comparing import Difference, baseline_of, best_by_count, plan_difference, with_today
from .analysis.comparison_table import comparison_table, road_change_table
from .analysis.inputs import input_differences
from .analysis.road_change import RoadChange, diff_roads
from .analysis.runners_up import RunnersUp, runners_up
from .analysis.suggestions import suggest_sites
from .analysis.sweeps.sweeping import Sweep, sweep
from .costs.curve import CostCurve, fit_cost_curve
from .distances.downloading import download_roads
from .distances.measurement import Measurement
from .distances.measuring import measure
from .errors import ChangedOnDiskError, InputError, PlanCheckError, RoadsNeededError
from .example import copy_example
from .output.export.csv_files import write_csv
from .output.export.exporting import export_plan
from .output.maps import write_map
from .output.pages.bundling import scene_assets
from .output.pages.comparison import write_comparison, write_road_change
from .output.pages.map import plan_map
from .output.pages.scene_map import online_tiles
from .output.pages.sweep import write_sweep
from .output.palette import site_colours
from .output.scene.difference import difference_scene
from .output.scene.inputs import points_scene, sweep_scene
from .output.scene.scenes import plan_scene
from .phrases import isolated
from .planning.change import Change
from .planning.doubt import Doubt
from .planning.plan import Plan, Step
from .planning.remedy import Remedy
from .planning.schedule import Rounds
from .planning.solving import solve
from .progress import Progress
from .reporting import write_report, write_summary
from .starting import init_study
from .stopping import Cancelled
from .study.display_units import Units
from .study.formatting import Unit, format_number
from .study.load import load_study, make_study
from .study.map_overlay import read_overlay
from .study.mentions import SettingMention, settings_named
from .study.new.preview import TablePreview, preview_table
from .study.outputs import check_output
from .study.save import save_study
from .study.scenarios import (
    ScenarioInfo,
    change_scenario,
    delete_scenario,
    list_scenarios,
    load_scenario,
    save_scenario,
    scenario_info,
)
from .study.snapshots import read_snapshot, write_snapshot
from .study.study import Study
from .study.typed_numbers import parse_column, parse_number, parse_numbers
from .version import __version__
from .zones.zoning import Zones, plan_zones

__all__ = [
    "Accounts",
    "Cancelled",
    "Change",
    "ChangedOnDiskError",
    "CostCurve",
    "Difference",
    "Doubt",
    "InputError",
    "Measurement",
    "Plan",
    "PlanCheckError",
    "Progress",
    "Remedy",
    "RoadChange",
    "RoadsNeededError",
    "Rounds",
    "RunnersUp",
    "ScenarioInfo",
    "SettingMention",
    "Step",
    "Study",
    "Sweep",
    "TablePreview",
    "Unit",
    "Units",
    "Zones",
    "__version__",
    "baseline_of",
    "best_by_count",
    "change_scenario",
    "check_output",
    "comparison_table",
    "copy_example",
    "delete_scenario",
    "diff_roads",
    "difference_scene",
    "download_roads",
    "export_plan",
    "fit_cost_curve",
    "format_number",
    "init_study",
    "input_differences",
    "isolated",
    "list_scenarios",
    "load_scenario",
    "load_study",
    "make_study",
    "measure",
    "next_best",
    "online_tiles",
    "parse_column",
    "parse_number",
    "parse_numbers",
    "plan_accounts",
    "plan_difference",
    "plan_map",
    "plan_scene",
    "plan_zones",
    "points_scene",
    "preview_table",
    "read_overlay",
    "read_snapshot",
    "road_change_table",
    "runners_up",
    "save_scenario",
    "save_study",
    "scenario_info",
    "scene_assets",
    "settings_named",
    "site_colours",
    "site_costs",
    "solve",
    "suggest_sites",
    "sweep",
    "sweep_scene",
    "with_today",
    "write_comparison",
    "write_csv",
    "write_map",
    "write_report",
    "write_road_change",
    "write_snapshot",
    "write_summary",
    "write_sweep",
]
