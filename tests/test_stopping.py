import math

import pytest

from milkshed.stopping import Cancelled, Stop


def test_without_a_limit_work_is_never_late():
    stop = Stop()
    with stop.catching():
        stop.check()
    assert (stop.reason, stop.seconds_left, stop.stage(share=0.5).seconds_left) == (None, math.inf, math.inf)


def test_a_stage_gets_the_lesser_of_its_seconds_and_its_share():
    assert 30 < Stop(1000).stage(40, 0.5).seconds_left <= 40
    assert 400 < Stop(1000).stage(900, 0.5).seconds_left <= 500
    assert Stop(0).stage(900).late


def test_ctrl_c_passes_a_stage_and_ends_the_work_that_catches_it():
    stop = Stop(catch_interrupt=True)
    with stop.catching(), stop.stage().catching():
        raise KeyboardInterrupt
    with stop.catching():
        stop.check()
    assert (stop.reason, stop.late) == ("interrupt", True)


@pytest.mark.parametrize(("raised", "catch_interrupt"), [(KeyboardInterrupt(), False), (Cancelled(), True)])
def test_what_is_not_caught_reaches_the_caller_as_it_was_raised(raised, catch_interrupt):
    with pytest.raises(type(raised)) as caught, Stop(catch_interrupt=catch_interrupt).catching():
        raise raised
    assert caught.value is raised
