import numpy as np
import pytest
from scipy import stats

from metapva_engine.data.series import SeriesOptions
from metapva_engine.project.project import Project
from metapva_engine.project.risk.sites import analyse_site_risks
from metapva_engine.risk.options import RiskOptions
from tests.tables import table_of


def test_the_baseline_of_integrated_risk_follows_the_rule_for_zeros():
    project = Project(
        counts=table_of({"A": [30, 0, 34, 0, 28, 0, 20, 25, 12, 15, 9, 10]}),
        series=SeriesOptions(zero_value=0.5),
        risk=RiskOptions(baseline=(2000, 2005)),
    )
    (site,) = analyse_site_risks(project).sites
    logs = np.log([30, 0.5, 34, 0.5, 28, 0.5])
    below = stats.norm.sf(np.log(10), logs.mean(), logs.std(ddof=1))
    assert site.integrated == pytest.approx(site.estimate.support_below(1) * below)
