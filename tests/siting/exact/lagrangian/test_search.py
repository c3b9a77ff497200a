"""Stopping, reporting, and what the Lagrangian search loads."""

import itertools
import os
import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from numba.core import caching, config, event

from milkshed import stopping
from milkshed.siting.exact.lagrangian import compiled, relaxation, search
from milkshed.siting.exact.lagrangian.components import split
from milkshed.siting.record import Record
from milkshed.siting.transport import transport
from support.regions import prove, tight_region

HARD = tight_region(1, 120, 50)


@pytest.fixture(scope="module")
def optimum():
    return prove(HARD).best.total_cost


@pytest.fixture
def ticking(monkeypatch):
    """A clock that moves on a second whenever the search looks at it."""
    clock = SimpleNamespace(monotonic=itertools.count().__next__)
    monkeypatch.setattr(search, "time", clock)
    monkeypatch.setattr(stopping, "time", clock)


def run_python(code):
    paths = os.pathsep.join(sys.path)
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | {"PYTHONPATH": paths}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_a_deadline_leaves_a_good_plan_and_a_true_bound(optimum, ticking):
    proof = prove(HARD, seconds=250)
    assert not proof.proved
    assert 0.98 * optimum < proof.lower_bound < optimum <= proof.best.total_cost < 1.005 * optimum


@pytest.mark.parametrize("deadline", [0, 1, 4])
def test_the_start_survives_an_early_deadline(optimum, ticking, deadline):
    start = transport(HARD, range(50))
    proof = prove(HARD, start=start, seconds=deadline)
    assert not proof.proved
    assert proof.lower_bound < optimum < proof.best.total_cost <= start.total_cost


def test_a_start_that_breaks_the_rules_is_not_taken(optimum):
    best = prove(HARD).best
    unused = np.arange(50) == min(set(range(50)) - best.sites)
    for problem in (replace(HARD, must_open=unused), replace(HARD, plants=len(best.sites) + 1)):
        (component,) = split(problem)
        tree = search._new_tree(component, best, 1e-6)
        next(tree.grow())
        assert tree.best.solution is None
        assert prove(problem).best_cost > optimum


def test_reports_close_in_on_the_optimum_from_both_sides(optimum, ticking, monkeypatch):
    heard = []
    monkeypatch.setattr(Record, "report_gap", lambda self, cost, bound: heard.append((cost, bound)))
    prove(HARD)
    costs, bounds = map(list, zip(*heard, strict=True))
    assert costs == sorted(costs, reverse=True) and bounds == sorted(bounds)
    assert costs[0] == np.inf and bounds[-1] <= optimum == pytest.approx(costs[-1])


@pytest.mark.parametrize("calls", [0, 3, 20, 60, 150, 151, 152])
def test_ctrl_c_in_the_middle_of_a_node_loses_nothing(optimum, monkeypatch, calls):
    ascend, made = relaxation.ascend, itertools.count()

    def interrupted(*arguments):
        if next(made) == calls:
            raise KeyboardInterrupt
        return ascend(*arguments)

    monkeypatch.setattr(relaxation, "ascend", interrupted)
    with pytest.raises(KeyboardInterrupt):
        search.solve_lagrangian(HARD, proof := Record())
    assert not proof.proved and proof.lower_bound < optimum
    assert calls < 60 or proof.best.total_cost < 1.01 * optimum


def test_the_same_problem_gives_the_same_proof():
    first, second = prove(HARD), prove(HARD)
    assert (first.best.sites, first.lower_bound) == (second.best.sites, second.lower_bound)


def test_what_suits():
    large = tight_region(0, 200, 40)
    assert search.suits(large) and search.suits(replace(large, plants=9, must_close=np.arange(40) < 25))
    assert not search.suits(tight_region(0, 61, 9))
    assert search.suits(replace(large, whole_farms=True))
    assert not search.suits(large.with_sites(range(20)))


def test_a_small_study_does_not_load_numba():
    code = """
import sys
from milkshed.siting.methods import run_method
from support.regions import tight_region
print(run_method(tight_region(0, 61, 9), "exact", gap=1e-6).proved, "numba" in sys.modules)
"""
    assert run_python(code) == "True False"


def test_a_second_process_neither_compiles_nor_readies_the_compiler(optimum):
    code = """
import sys
from support.regions import prove, tight_region
print(prove(tight_region(1, 120, 50)).best.total_cost, "numba.np.arraymath" in sys.modules)
"""
    assert run_python(code) == f"{optimum} False"


def test_time_spent_compiling_does_not_count_against_the_deadline(optimum, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(stopping, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(event, "timer", lambda: now[0])

    def compile_slowly(*_):
        if now[0] == 0:
            with event.trigger_event("numba:compile"):
                now[0] = 100

    assert prove(HARD, seconds=1, progress=compile_slowly).proved


def test_kernels_compile_where_no_cache_can_be_written(monkeypatch):
    def refuse(self):
        raise PermissionError

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)

    def doubled(number):
        return 2 * number

    kernel = compiled.kernel(doubled)
    assert kernel(21) == 42 and kernel.stats.cache_path is None


def _zeroed_in_the_middle(stored):
    return stored[: len(stored) // 2] + bytes(64) + stored[len(stored) // 2 + 64 :]


@pytest.mark.parametrize("suffix", ["nbc", "nbi"])
@pytest.mark.parametrize("damage", [lambda stored: b"", lambda stored: stored[:99], _zeroed_in_the_middle])
def test_a_damaged_compile_cache_is_rebuilt(tmp_path, monkeypatch, suffix, damage):
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path))

    def compiles():
        def tripled(number):
            return 3 * number

        kernel = compiled.kernel(tripled)
        assert kernel(14) == 42
        return bool(kernel.stats.cache_misses)

    assert compiles() and not compiles()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert compiles() and not compiles()
