from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ptcoord.circulation import planning
from ptcoord.circulation.forecast import Pace
from ptcoord.circulation.planning import Leg
from ptcoord.problems import InputError
from tests.circulation.test_forecast import days, on

PACE = Pace(transit=5, stay=10)


def generated(count=3, blocked=None, **options):
    labs = [Leg(lab=n, blocked=(blocked or {}).get(n, ())) for n in range(1, count + 1)]
    return planning.generate(Leg(lab=0), labs, on(0), PACE, **options)


def plan(legs):
    dates = days((leg.planned_arrival, leg.planned_dispatch) for leg in legs)
    return [(leg.lab, *pair) for leg, pair in zip(legs, dates, strict=True)]


def under_way(received=5):
    legs = generated()
    legs[:2] = replace(legs[0], dispatched=on(0)), replace(legs[1], received=on(received))
    return legs


def test_a_loop_leaves_the_pilot_and_returns():
    assert plan(generated(2)) == [(0, None, 0), (1, 5, 15), (2, 20, 30), (0, 35, None)]


def test_returns_in_mid_loop_are_never_doubled_at_the_end():
    assert [leg.lab for leg in generated(4, return_every=2)] == [0, 1, 2, 0, 3, 4, 0]


def test_a_blocked_laboratory_lets_the_next_go_first():
    legs = generated(2, {1: [(on(10), on(12))]})
    assert plan(legs) == [(0, None, 0), (2, 5, 15), (1, 20, 30), (0, 35, None)]


def test_the_artefact_waits_when_nobody_else_is_left_and_not_once_that_stop_is_skipped():
    legs = generated(2, {2: [(on(18), on(27))]})
    assert plan(legs)[1:] == [(1, 5, 23), (2, 28, 38), (0, 43, None)]
    assert plan(planning.without(legs, 2, on(0)))[1:] == [(1, 5, 15), (0, 20, None)]


def test_skipping_brings_later_stops_forward_unless_they_are_to_keep_their_dates():
    assert plan(planning.without(under_way(), 2, on(6)))[2:] == [(3, 20, 30), (0, 35, None)]
    kept = planning.without(under_way(), 2, on(6), keep_dates=True)
    assert plan(kept)[1:] == [(1, 5, 30), (3, 35, 45), (0, 50, None)]


@pytest.mark.parametrize(("index", "behind"), [(2, 3), (3, 1)])
def test_reordering_swaps_the_dates(index, behind):
    legs = planning.reordered(under_way(), index, behind, on(6))
    assert plan(legs)[2:] == [(3, 20, 30), (2, 35, 45), (0, 50, None)]


def test_an_added_stop_is_planned_from_where_the_artefact_really_is():
    legs = planning.with_stop(under_way(), 2, Leg(lab=9, stay_days=2), on(18))
    assert plan(legs)[1:4] == [(1, 5, 15), (9, 23, 25), (2, 30, 40)]


def test_dates_set_by_hand_push_later_stops_and_survive_a_skip():
    legs = planning.redated(under_way(), 3, on(40), on(44), on(6))
    assert plan(legs)[2:] == [(2, 20, 35), (3, 40, 44), (0, 49, None)]
    assert plan(planning.without(legs, 2, on(6)))[2] == (3, 40, 44)


def test_the_holder_can_be_given_longer():
    legs = planning.redated(under_way(7), 1, None, on(25), on(8))
    assert plan(legs)[1:3] == [(1, 5, 25), (2, 30, 40)]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda legs: planning.without(legs, 1, on(6)), "still ahead"),
        (lambda legs: planning.reordered(legs, 2, 0, on(6)), "still ahead"),
        (lambda legs: planning.reordered(legs, 3, 2, on(6)), "there already"),
        (lambda legs: planning.with_stop(legs, 1, Leg(lab=9), on(6)), "still ahead"),
        (lambda legs: planning.redated(legs, 0, None, on(3), on(6)), "has left"),
        (lambda legs: planning.redated(legs, 2, on(14), on(20), on(6)), "16 Jan 2030"),
        (lambda legs: planning.redated(legs, 2, on(22), on(21), on(6)), "before the arrival"),
    ],
)
def test_refusals(change, words):
    with pytest.raises(InputError, match=words):
        change(under_way())


_SPANS = st.lists(st.tuples(st.integers(0, 90), st.integers(0, 20)), max_size=3)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(_SPANS, min_size=3, max_size=6), st.integers(0, 3))
def test_plans_are_in_order_and_no_measuring_falls_on_a_blocked_day(spans, return_every):
    blocked = {n: [(on(a), on(a + b)) for a, b in own] for n, own in enumerate(spans, 1)}
    first = generated(len(spans), blocked, return_every=return_every)
    for legs in first, planning.reordered(first, 1, 2, on(0)), planning.without(first, 1, on(0)):
        for before, leg in pairwise(legs):
            assert (leg.planned_arrival - before.planned_dispatch).days == PACE.transit
            for start, end in leg.blocked:
                assert end < leg.planned_arrival or (start - leg.planned_arrival).days > PACE.stay
