import runpy

from support.plans import EXAMPLE


def test_the_page_on_the_paper_is_what_its_script_writes_today():
    script = runpy.run_path(str(EXAMPLE.parents[1] / "scripts" / "compare_with_paper.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"]()
