"""What users install and program against."""

import ast
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import milkshed

ROOT = Path(__file__).resolve().parents[1]


def test_every_public_name_exists_and_is_documented():
    declared = ast.parse((ROOT / "geo/milkshed/__init__.pyi").read_text("utf-8")).body[-1].value
    assert sorted(ast.literal_eval(declared)) == sorted(milkshed.__all__)
    manual = (ROOT / "docs/python.md").read_text("utf-8")
    for name in milkshed.__all__:
        assert getattr(milkshed, name) is not None
        assert re.search(rf"`{name}\b", manual), name


def test_the_app_uses_only_public_names():
    for file in (ROOT / "app").rglob("*.py"):
        used = set()
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            match node:
                case ast.Attribute(value=ast.Name(id="milkshed"), attr=name):
                    used.add(name)
                case ast.ImportFrom(module="milkshed", names=names):
                    used |= {alias.name for alias in names}
                case ast.ImportFrom(module=str(module)) | ast.alias(name=module) if module.startswith(
                    "milkshed."
                ):
                    used.add(module)
        assert used <= set(milkshed.__all__), file


def test_the_python_examples_in_the_docs_run(example, monkeypatch):
    monkeypatch.chdir(example.folder.parent)
    names = {}
    for code in re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.DOTALL):
        exec(code, names)
    assert names["plan"].plants["name"].tolist() == ["Kuressaare", "Pöide", "Kihelkonna"]


def test_links_in_the_docs_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_the_demo_works_from_the_wheel_alone(tmp_path):
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT], check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    program = "import milkshed, milkshed_app.cli as cli; print(milkshed.__file__, cli.__file__); cli.main()"
    demo = subprocess.run(
        [sys.executable, "-c", program, "demo", "--no-open"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site"), "PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    assert demo.stdout.count(str(tmp_path / "site")) == 2
    assert "1782.33" in demo.stdout
    assert (tmp_path / "milkshed-demo/map.html").stat().st_size > 100_000
