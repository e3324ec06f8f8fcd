import json

import numpy as np
import pytest

from metapva_engine import InputError, assess
from metapva_engine.cli import main

RNG = np.random.default_rng(1)
FLOW = RNG.normal(0, 1, 30).round(2)
COUNTS = np.exp(8 + np.cumsum(0.2 * FLOW[4:-1] + RNG.normal(0, 0.05, 25))).round()


@pytest.fixture
def files(tmp_path):
    for name, first, values in (("count", 2000, COUNTS), ("flow", 1995, FLOW)):
        rows = "".join(f"{first + t},{value}\n" for t, value in enumerate(values))
        (tmp_path / f"{name}.csv").write_text(f"year,{name}\n{rows}")
    return str(tmp_path / "count.csv"), str(tmp_path / "flow.csv")


def test_the_command_and_the_function_forecast_and_fit_drivers(files, capsys):
    assert main(["assess", files[0], "--ahead", "3", "--driver", files[1], "--json"]) == 0
    (unit,) = json.loads(capsys.readouterr().out)["units"]
    forecast, (driver,) = unit["forecast"], unit["drivers"]
    assert forecast["years"] == [2025, 2026, 2027]
    for key in ("continues", "fades"):
        assert np.shape(forecast[key]) == (3, len(forecast["levels"])) == (3, 19)
        assert forecast[key][0][0] < COUNTS[-1] < forecast[key][0][-1]
    assert (driver["name"], driver["lag"]) == ("flow", 1)
    assert driver["interval"][0] < 0.2 < driver["interval"][1]
    (same,) = assess(files[0], ahead=3, driver=files[1], lag=1).units
    assert same.drivers[0].effect == driver["effect"]
    assert same.forecast.quantiles["fades"].tolist() == forecast["fades"]


@pytest.mark.parametrize(
    ("asked", "message"), [({"lag": 1}, "needs a driver"), ({"ahead": 0}, "ahead")]
)
def test_a_bad_request_is_refused(files, asked, message):
    with pytest.raises(InputError, match=message):
        assess(files[0], **asked)
