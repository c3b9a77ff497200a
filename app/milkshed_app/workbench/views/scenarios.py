"""Keeping, opening and deleting named scenarios."""

import asyncio

from nicegui import ui

import milkshed
from milkshed_app.wording import counted
from milkshed_app.workbench.state.edits import Edit
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.wording import site_list
from milkshed_app.workbench.widgets.dialogs import ask, fill_in


async def keep_scenario(session: Session) -> None:
    def read(name: str) -> str:
        if not name.strip():
            raise milkshed.InputError("Give the scenario a name.")
        return " ".join(name.split())

    study, plan, suggestion = session.viewed.study, session.plan, ""
    if plan is not None and plan.found:
        few = len(plan.plants) <= 3
        suggestion = site_list(study, plan.plants["site"]) if few else counted(len(plan.plants), "plant")
    words = "Its settings, farms, sites and road edits are stored in the study's folder, for comparing later."
    name = await fill_in("Keep as a scenario", {"Name": (suggestion, "")}, "Keep", read, words=words)
    if name is None:
        return
    taken = name in await asyncio.to_thread(milkshed.list_scenarios, study)
    if taken and not await ask(
        "Replace the scenario?", f"There is already a scenario “{name}”.", {"yes": "Replace"}
    ):
        return
    await asyncio.to_thread(milkshed.save_scenario, study, name, overwrite=taken)
    session.scenarios_changed.emit(name)
    ui.notify(f"“{name}” is kept. Find it under Compare.")


async def open_scenario(session: Session, name: str) -> None:
    study = await asyncio.to_thread(milkshed.load_scenario, session.study, name)
    session.document.apply(Edit(study, f"Open the scenario {name}"))


async def delete_scenario(session: Session, name: str) -> None:
    if await ask(
        "Delete the scenario?",
        f"“{name}” will be deleted from the study's folder. This cannot be undone.",
        {"yes": "Delete"},
    ):
        await asyncio.to_thread(milkshed.delete_scenario, session.study, name)
        session.scenarios_changed.emit(name)
