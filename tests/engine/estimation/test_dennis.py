import numpy as np
import pytest

from metapva_engine import (
    EstimateOptions,
    InputError,
    RiskOptions,
    SeriesOptions,
    assess_risk,
    estimate_growth,
    make_series,
    read_counts,
)
from metapva_engine.estimation.student import student_estimate, unbiased_growth_rate
from tests.reference import expected, reference_file
from tests.tables import series_of, texts

DENNIS = EstimateOptions(method="dennis")


@pytest.mark.parametrize("case", range(4))
def test_matches_popbio(case):
    peer = expected("dennis")[case]
    table = read_counts(reference_file(peer["file"])).table
    fit = estimate_growth(make_series(table, SeriesOptions(years=tuple(peer["years"]))), DENNIS)
    assert (fit.mu, fit.sigma2) == pytest.approx((peer["mu"], peer["sigma2_unbiased"]), rel=1e-10)
    assert fit.uncertainty.df == peer["df"]
    assert fit.uncertainty.standard_error == pytest.approx(peer["mu_se"], rel=1e-10)
    assert fit.mu_interval() == pytest.approx(peer["mu_ci95"], rel=1e-8)
    assert fit.sigma2_interval() == pytest.approx(peer["sigma2_ci95"], rel=1e-8)
    if curve := peer.get("extCDF"):
        for horizon, risk in zip(curve["t"], curve["p_same_formula_with_pnorm"], strict=True):
            options = RiskOptions(
                kind="count", size=curve["Nc"], threshold=curve["Ne"], horizon=horizon
            )
            assert assess_risk(fit, options).within.value == pytest.approx(risk, rel=1e-9)


def test_the_corrected_growth_rate_is_unbiased_in_simulation():
    steps = np.random.default_rng(1).normal(-0.05, 0.6, size=(20_000, 6))
    fits = [student_estimate("", row.mean(), row.var(ddof=1), df=5, span=6) for row in steps]
    assert np.mean([unbiased_growth_rate(fit) for fit in fits]) == pytest.approx(
        np.exp(-0.05), abs=0.005
    )
    assert np.mean([fit.growth_rate for fit in fits]) > np.exp(-0.05) + 0.02


def test_a_zero_is_missing_by_default_and_the_rule_is_shown():
    fit = estimate_growth(series_of([40, 22, 0, 9, 15]), DENNIS)
    assert fit.sigma2 == estimate_growth(series_of([40, 22, None, 9, 15]), DENNIS).sigma2
    assert "zero in 2002" in texts(fit.notices)
    assert "understates risk" in texts(fit.notices)


def test_replacing_zeros_leaves_other_counts_alone():
    fit = estimate_growth(series_of([40, 22, 0, 9, 15], 2000, SeriesOptions(zero_value=10)), DENNIS)
    assert fit.sigma2 == estimate_growth(series_of([40, 22, 10, 9, 15]), DENNIS).sigma2
    assert "replaced by 10" in texts(fit.notices)


@pytest.mark.parametrize("counts", [[100] * 20, [3 * 1.1**year for year in range(20)]])
def test_no_variance_gives_no_interval(counts):
    fit = estimate_growth(series_of(counts), DENNIS)
    assert (fit.sigma2, fit.mu_interval(), fit.support_below(1)) == (0, None, None)
    assert "not certainty" in texts(fit.notices)


def test_too_few_counts_are_refused():
    with pytest.raises(InputError, match="A has 2 counts above zero"):
        estimate_growth(series_of([5, 0, 6]), DENNIS)
