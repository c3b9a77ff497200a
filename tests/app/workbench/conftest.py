from contextlib import ExitStack

import pytest

from support.workbench import Planner, Server


@pytest.fixture
def planner(page):
    return Planner(page)


@pytest.fixture
def serve(planner, tmp_path):
    """Starts `milkshed open` with these arguments. Servers of one test share their memory, as a user's do."""
    with ExitStack() as servers:
        yield lambda *arguments, **environment: servers.enter_context(
            Server(*arguments, state=tmp_path / "state", cwd=tmp_path, **environment)
        )
        planner.leave()


@pytest.fixture
def on_example(planner, serve, example):
    planner.visit(serve(example.folder), "1782.33")
    return planner
