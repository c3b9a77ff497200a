"""A plan against today's network."""

from milkshed import Plan, format_number
from milkshed_app.wording import counted
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.messages import message
from milkshed_app.workbench.views.wording import site_list
from milkshed_app.workbench.widgets.controls import box, folded, term, text

VERBS = {"kept": "Keep", "resized": "Resize", "closed": "Close", "built": "Build"}


def change_from_today(plan: Plan) -> None:
    if (change := plan.change) is None:
        return
    units, saves = plan.study.units, change.saving >= 0
    with box("against-today" + " dearer" * (not saves), role="group", aria_label="Against today"):
        share = f" ({abs(change.saving_share):.0%})" if change.saving_share else ""
        yearly, daily = (each.cost.text(abs(change.saving)) for each in (units.yearly, units.daily))
        text(f"Saves {yearly}" if saves else f"Costs {yearly} more", tag="h2")
        text(f"{daily} {'less' if saves else 'more'} than today{share}", "soft")
        with box("changes", "dl"):
            for what, verb in VERBS.items():
                if sites := getattr(change, what):
                    term(verb, site_list(plan.study, sites), title=site_list(plan.study, sites, 200))
            if change.farms_moved:
                term("Move", f"{counted(change.farms_moved, 'farm')}, {units.milk.text(change.tonnes_moved)}")
            if change.one_off_cost is not None:
                years = change.payback_years
                payback = (
                    "never paid back" if years is None else f"paid back in {format_number(years, 1)} years"
                )
                term("One-off", f"{units.money.text(change.one_off_cost, 0)}, {payback}")
        for remark in (*change.caveats, *[change.one_off_note] * (change.one_off_cost is not None)):
            text(remark, "small", "p")


def todays_breaches(session: Session, plan: Plan) -> None:
    today = plan if plan.is_today else plan.today
    if today is not None and today.breaches:
        with folded(f"Today breaks {counted(len(today.breaches), 'rule')}"):
            for breach in today.breaches:
                message(session, breach, "small")
