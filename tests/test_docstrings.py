"""Every public function explains its arguments."""

import inspect
import re

import pytest

import milkshed

MAIN = ("load_study", "measure", "solve", "fit_cost_curve", "plan_accounts", "next_best", "plan_zones")


def public_functions():
    for name in milkshed.__all__:
        value = getattr(milkshed, name)
        if inspect.isfunction(value):
            yield name, value
        elif inspect.isclass(value):
            for member, method in inspect.getmembers(value, inspect.isfunction):
                if not member.startswith("_") and method.__module__.startswith("milkshed."):
                    yield f"{name}.{member}", method


def test_every_argument_is_explained():
    unexplained = {}
    for name, function in public_functions():
        text = inspect.getdoc(function) or ""
        heads = re.findall(r"^ {4}([\w, *]+):", text.partition("Args:")[2], re.MULTILINE)
        explained = set(re.findall(r"\w+", " ".join(heads)))
        missing = set(inspect.signature(function).parameters) - explained - {"self"}
        if missing or not text:
            unexplained[name] = sorted(missing)
    assert unexplained == {}


@pytest.mark.parametrize("name", MAIN)
def test_the_main_functions_have_an_example(name):
    assert ">>> " in getattr(milkshed, name).__doc__
