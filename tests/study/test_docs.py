"""The pages on inputs say what the program does."""

import os
import re
import runpy
import shlex
import tomllib
from pathlib import Path

import openpyxl
import pytest

import milkshed
from milkshed.study.settings.inputs import Read
from support.commands import start
from support.overpass import MockOverpass
from support.roads import Roads

ROOT = Path(__file__).resolve().parents[2]
OWN_DATA = (ROOT / "docs" / "own-data.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", OWN_DATA, re.DOTALL)


def test_the_reference_is_current():
    script = runpy.run_path(str(ROOT / "scripts" / "make_reference.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["reference"](), (
        "run scripts/make_reference.py"
    )


def test_the_settings_shown_are_valid():
    (text,) = blocks("toml")
    assert Read.model_validate(tomllib.loads(text)["read"]).farms.columns["supply"] == "Toodang"


def test_the_commands_of_own_data(tmp_path):
    for name, text in re.findall(r"`([\w.]+)`:\n\n```csv\n(.*?)```", OWN_DATA, re.DOTALL):
        (tmp_path / name).write_bytes(text.encode("cp1257"))
    roads = Roads((22.1, 57.94)).grid(30, 33, spacing=2).way((0, 0), (22, 34), pieces=20)
    printed = []
    with MockOverpass(roads.overpass_reply()) as server:
        for line in "".join(blocks("sh")).replace("\\\n", "").splitlines():
            process = start(*shlex.split(line)[1:], cwd=tmp_path, env=os.environ | server.environment)
            out, err = process.communicate()
            assert process.returncode == 0, (line, err)
            printed.append(out)
    assert b"3 farms, 26.75 t/day" in printed[0]
    assert milkshed.load_study(tmp_path / "island").input_path("roads").is_file()
    assert "Kuressaare" in (tmp_path / "island.html").read_text(encoding="utf-8")
    (account,) = blocks("text")
    assert milkshed.load_study(tmp_path / "county").row_accounts == (account.strip(),)
    assert "P5,Fir Dairy,not in places.csv" in (tmp_path / "left-out.csv").read_text(encoding="utf-8")
    summary = {row[0]: row[1] for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values}
    assert summary["Total cost"] == pytest.approx(350 + 0.04 * (5.5 * 44.1 + 12 * 17.5 + 9.25 * 26.2))
