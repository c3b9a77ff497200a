"""Keeping, opening, renaming, copying and deleting named scenarios."""

import asyncio

from nicegui import ui

import milkshed
from milkshed import isolated
from milkshed_app.wording import counted
from milkshed_app.workbench.state.edits import Edit
from milkshed_app.workbench.state.history import Scenario
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.wording import site_list
from milkshed_app.workbench.widgets.dialogs import ask, fill_in


async def keep_scenario(session: Session) -> None:
    state, plan, suggestion, note = session.viewed, session.plan, "", ""
    study = state.study
    if state.scenario and state.scenario.name in milkshed.list_scenarios(study):
        suggestion, note = state.scenario.name, milkshed.scenario_info(study, state.scenario.name).note
    elif plan is not None and plan.found:
        few = len(plan.plants) <= 3
        suggestion = site_list(study, plan.plants["site"]) if few else counted(len(plan.plants), "plant")
    words = "Its settings, tables and road edits are stored in the study's folder, for comparing later."
    if (typed := await _name_and_note("Keep as a scenario", suggestion, note, "Keep", words)) is None:
        return
    name, note = typed
    taken = name in await asyncio.to_thread(milkshed.list_scenarios, study)
    if taken and not await ask(
        "Replace the scenario?", f"There is already a scenario “{isolated(name)}”.", {"yes": "Replace"}
    ):
        return
    await asyncio.to_thread(milkshed.save_scenario, study, name, overwrite=taken, note=note)
    session.document.set_scenario(state, Scenario(name, study))
    session.document.scenario_changed.emit(name)
    ui.notify(f"“{isolated(name)}” is kept. Find it under Compare.")


async def open_scenario(session: Session, name: str) -> bool:
    """Returns whether it was opened."""
    document, latest = session.document, False
    title, opened = f"Open the scenario {isolated(name)}", document.history.current.scenario
    if document.modified and not (opened and opened.study.same_content(session.study)):
        words = "It takes the place of your changes, which are neither saved nor kept as a scenario."
        if not await ask(f"{title}?", f"{words} Undo brings them back.", {"yes": "Open"}):
            return False
    if outdated := (await asyncio.to_thread(milkshed.scenario_info, document.on_disk, name)).outdated:
        answers = {"kept": "As it was kept", "latest": "With the newer data"}
        words = (
            f"{outdated}\n\nIf you open it as it was kept and save, the older data goes back into the files."
        )
        if (answer := await ask(f"{title}?", words, answers)) is None:
            return False
        latest = answer == "latest"
    study = await asyncio.to_thread(milkshed.load_scenario, document.on_disk, name, latest=latest)
    document.apply(Edit(study, title), Scenario(name, study))
    return True


async def change_scenario(session: Session, name: str, *, copy: bool = False) -> None:
    """Rename it or change its note; or do that to a copy."""
    note = (await asyncio.to_thread(milkshed.scenario_info, session.study, name)).note
    if copy:
        typed = await _name_and_note("Copy the scenario", f"{name}, copy", note, "Copy")
    else:
        typed = await _name_and_note("Name and note", name, note, "Change")
    if typed is None:
        return
    new_name, note = typed
    await asyncio.to_thread(
        milkshed.change_scenario, session.study, name, new_name=new_name, note=note, copy=copy
    )
    if not copy:
        session.document.rename_scenario(name, new_name)
    session.document.scenario_changed.emit(new_name)


async def delete_scenario(session: Session, name: str) -> None:
    words = f"“{isolated(name)}” will be deleted from the study's folder. This cannot be undone."
    if await ask("Delete the scenario?", words, {"yes": "Delete"}):
        await asyncio.to_thread(milkshed.delete_scenario, session.study, name)
        session.document.rename_scenario(name, None)
        session.document.scenario_changed.emit(name)


async def _name_and_note(
    title: str, name: str, note: str, verb: str, words: str = ""
) -> tuple[str, str] | None:
    def read(name: str, note: str) -> tuple[str, str]:
        if not name.strip():
            raise milkshed.InputError("Give the scenario a name.")
        return " ".join(name.split()), note.strip()

    return await fill_in(title, {"Name": (name, ""), "Note": (note, "")}, verb, read, words=words)
