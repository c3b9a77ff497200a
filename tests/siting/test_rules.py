"""No method can ignore a rule."""

from dataclasses import dataclass, fields, replace

import numpy as np
import pytest

from milkshed.errors import InputError
from milkshed.siting import transport
from milkshed.siting.exact.lagrangian import search
from milkshed.siting.methods import METHODS, run_method
from milkshed.siting.problem import Problem
from support.regions import tight_region

ANSWERS = {name: method.rules for name, method in METHODS.items()}
ANSWERS |= {"lagrangian": search.RULES, "transport": transport.RULES}


@dataclass(frozen=True, eq=False)
class WithNewRule(Problem):
    night_shifts: int | None = None


@pytest.mark.parametrize("name", ANSWERS)
def test_each_method_answers_for_every_field_of_a_problem(name):
    assert set(ANSWERS[name]) == {field.name for field in fields(Problem)}


@pytest.mark.parametrize("method", METHODS)
def test_a_rule_that_no_one_has_answered_for_is_refused_where_it_is_used(method):
    unused = WithNewRule(**vars(tight_region(0, 6, 4)))
    assert run_method(unused, method).best is not None
    for problem in (unused, unused.with_sites(range(4))):
        with pytest.raises(InputError, match="night_shifts"):
            run_method(replace(problem, night_shifts=2), method)


def test_a_new_rule_is_kept_by_a_subset_and_turns_the_lagrangian_search_away():
    problem = WithNewRule(**vars(tight_region(0, 200, 40)), night_shifts=2)
    assert problem.subset(np.arange(3), np.arange(2)).night_shifts == 2
    assert not search.suits(problem) and search.suits(replace(problem, night_shifts=None))
