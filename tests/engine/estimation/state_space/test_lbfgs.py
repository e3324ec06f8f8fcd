import math
from collections import deque

import numpy as np
import pytest
from scipy import optimize

from metapva_engine.estimation.state_space.lbfgs import Point, ascend


def valley(place):
    return Point(place, -optimize.rosen(place), -optimize.rosen_der(place))


@pytest.mark.parametrize("size", [2, 30])
def test_it_rises_at_every_step_to_the_end_of_rosenbrocks_valley(size):
    points = list(ascend(valley, np.full(size, 0.2)))
    assert (np.diff([each.height for each in points]) > 0).all()
    assert points[-1].place == pytest.approx(1, abs=1e-6)


def test_it_steps_back_from_where_there_is_no_height():
    def walled(place):
        if place[0] <= 0:
            return Point(place, -math.inf, place)
        return Point(place, math.log(place[0]) - 50 * place[0], 1 / place - 50)

    assert deque(ascend(walled, np.array([1.0])), 1)[0].place == pytest.approx([0.02])
    assert not list(ascend(walled, np.array([-1.0])))
