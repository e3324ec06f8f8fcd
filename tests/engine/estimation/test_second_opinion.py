import numpy as np
import pytest

from metapva_engine.estimation.all_sites.second_opinion import with_second_opinion

# The second site is always twice the first, so the plain fit puts 60 in its blank.
COUNTS = np.array([[10, 20, 30.0], [20, 40, np.nan]])
NONE_ABSENT = np.zeros(COUNTS.shape, dtype=bool)


def moved_total(spread):
    blanks = np.zeros((1001, 3))
    blanks[:, 2] = 120 * np.exp(spread * np.linspace(-1, 1, 1001))
    moved = with_second_opinion(blanks, COUNTS, NONE_ABSENT)
    assert not moved[:, :2].any()
    return 30 + np.median(moved[:, 2])


def test_a_doubtful_total_moves_part_of_the_way_to_site_and_year_effects():
    assert moved_total(2) == pytest.approx(150**0.7 * 90**0.3)


def test_a_sure_total_stays():
    assert moved_total(1e-6) == pytest.approx(150)
