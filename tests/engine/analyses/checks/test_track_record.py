import numpy as np
import pytest

from metapva_engine import Project
from metapva_engine.analyses.checks.track_record import check_track_record
from metapva_engine.analyses.risk.outlooks import forecast_counts
from metapva_engine.risk import real_record
from tests.tables import table_of

NOISE = np.random.default_rng(1).standard_normal(40)


def project_of(counts):
    return Project(counts=table_of({"A": counts}))


def test_each_cut_forecasts_from_the_earlier_counts_alone():
    counts = 500 * np.exp(np.cumsum(0.2 * NOISE))
    counts[[5, 30]], counts[25] = np.nan, 0
    record = check_track_record(project_of(counts))
    assert len(record.cuts) == 4
    cut = record.cuts[0]
    seen = counts[: cut.year - 1999]
    for key, quantiles in forecast_counts(project_of(seen), 20).quantiles.items():
        assert np.exp(cut.forecasts[key]) == pytest.approx(quantiles)
    assert np.exp(cut.outcomes[cut.years == 2025]) == pytest.approx(np.nanmin(seen) / 10)
    assert len(cut.errors("fades")) == 19


def test_the_verdict_follows_what_the_counts_did():
    years = np.arange(40)
    lasting = check_track_record(project_of(1e5 * np.exp(-0.1 * years + 0.05 * NOISE)))
    ending = check_track_record(project_of(1e5 * np.exp(-0.1 * years.clip(0, 13) + 0.05 * NOISE)))
    assert lasting.summary.sentence.startswith("The continuing trend forecast these counts better")
    assert ending.summary.sentence.startswith("The fading trend forecast these counts better")


@pytest.mark.parametrize("counts", [[5, 6, 7, 5, 6], [4] * 20])
def test_counts_that_cannot_test_it_still_get_the_real_record(counts):
    record = check_track_record(project_of(counts))
    assert "cannot test" in record.summary.sentence
    errors, held = real_record.ERRORS, real_record.HELD
    expected = errors["continues"][0], errors["fades"][0], held["continues"][0], held["fades"][0]
    assert record.table.rows[0][1:] == expected
    assert errors != held
