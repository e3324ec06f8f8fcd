import numpy as np
import pytest
from scipy import stats

from metapva_engine.analyses.sensitivity.density_check import (
    Agreement,
    check_density,
    check_families,
)
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.settings import Dispersal
from metapva_engine.progress import final_result
from tests.engine.analyses.sensitivity.models import having
from tests.tables import texts


def test_a_sparse_source_upstream_defeats_the_shortcut():
    model = Model(
        patches=Patches.named("ABCDE", mu=[0.5, 0, 0, 0, -0.05], sigma2=0, dispersal=0.39),
        landscape="chain",
        dispersal=Dispersal(kernel="directional", direction="east", global_share=0.001),
    )
    check = final_result(check_density(having(model)))
    assert "poor guide" in texts(check.summary.notices)


def test_rank_correlation_allows_for_ties():
    first, second = np.array([[1, 2, 2, 5, 7.0], [3, 1, 4, 4, 4]])[:, :, None]
    ours = Agreement.of(first, second, np.ones(5)).correlation
    assert ours == pytest.approx(stats.spearmanr(first[:, 0], second[:, 0])[0])


def test_density_ranks_the_three_families_well():
    medians = [row[1] for row in final_result(check_families(having(landscapes=3))).table.rows]
    assert min(medians) > 0.7
