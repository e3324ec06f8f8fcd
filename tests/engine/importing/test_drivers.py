from dataclasses import replace

import numpy as np
import pytest

from metapva_engine import InputError
from metapva_engine.data.drivers import MONTHS
from metapva_engine.importing.drivers import read_drivers
from tests.reference import shared_file
from tests.tables import texts

YEARS = np.arange(2000, 2004)
# The value of each month is its number, plus 12 for each year after 2000.
CELLS = [(year, month, 12 * (year - 2000) + month) for year in YEARS for month in range(1, 13)]
ROWS = [f"{year} " + " ".join(str(c[2]) for c in CELLS if c[0] == year) for year in YEARS]
MONTHLY = {
    "across": "\n".join(["An index:", "Year " + " ".join(MONTHS), *ROWS]),
    "bare": "\n".join(ROWS),
    "with a span and a footer": "\n".join(["2000 2003", *ROWS, "-99.9", "Some notes"]),
    "down": "year,month,flow\n" + "\n".join(f"{y},{m},{v}" for y, m, v in CELLS),
    "named": "month;year;flow\n" + "\n".join(f"{MONTHS[m - 1]};{y};{v},0" for y, m, v in CELLS),
    "dated": "date,flow\n" + "\n".join(f"{y}-{m:02}-15,{v}" for y, m, v in CELLS),
    "run together": "Date,flow\n" + "\n".join(f"{y}{m:02},{v}" for y, m, v in CELLS),
    "day first": "date,flow\n" + "\n".join(f"1/{m}/{y},{v}" for y, m, v in CELLS),
    "daily": "date,flow\n"
    + "\n".join(f"{m}/{d}/{y},{v + d - 14}" for y, m, v in CELLS for d in (13, 15)),
}


def test_noaa_s_file_gives_its_published_yearly_means():
    (pdo,) = read_drivers(shared_file("drivers/ersst.v5.pdo.dat")).drivers
    (yearly,) = read_drivers(shared_file("drivers/pdo_yearly_mean.csv")).drivers
    years = np.arange(1854, 2026)
    assert pdo.in_years(years) == pytest.approx(yearly.in_years(years), abs=1e-5)
    assert np.isnan(pdo.in_years(np.array([1853, 2026]))).all()
    assert replace(pdo, months=(1, 2)).in_years(np.array([2026])) == pytest.approx(-1.12)


@pytest.mark.parametrize("text", MONTHLY.values(), ids=MONTHLY)
def test_monthly_layouts_agree_and_a_winter_counts_for_the_year_it_ends(text_file, text):
    (driver,) = read_drivers(text_file(text)).drivers
    assert driver.in_years(YEARS).tolist() == [6.5, 18.5, 30.5, 42.5]
    winters = replace(driver, months=(11, 2)).in_years(YEARS)
    np.testing.assert_array_equal(winters, [np.nan, 12.5, 24.5, 36.5])


def test_a_water_year_opens_in_the_year_before(text_file):
    rows = "".join(f"{year},1,2,3,4\n" for year in YEARS)
    found = read_drivers(text_file("Water year,Nov,Dec,Jan,Feb\n" + rows))
    assert replace(found.drivers[0], months=(11, 2)).in_years(YEARS).tolist() == [2.5] * 4
    assert "year before" in texts(found.notices)


def test_codes_are_missing_only_where_they_stand_apart(text_file):
    text = "flow,year,snow\n1800,2000,1\n999,2001,-999\n2100,2002,NA\n700,2003,3\n"
    found = read_drivers(text_file(text))
    flow, snow = (each.in_years(YEARS) for each in found.drivers)
    assert flow.tolist() == [1800, 999, 2100, 700]
    np.testing.assert_array_equal(snow, [1, np.nan, np.nan, 3])
    assert texts(found.notices) == "In “snow”, -999 was read as missing."


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n3,4\n5,6\n", "no column of years"),
        ("year,note\n2000,wet\n2001,dry\n2002,wet\n", "no column of numbers"),
        ("year,flow\n2000,1\n2001,lots\n2002,3\n", "B3"),
        ("date,flow\n1/2/2000,1\n2/3/2000,2\n3/4/2000,3\n", "A2.*no clear month"),
    ],
)
def test_bad_files_are_refused_with_the_place(text_file, text, message):
    with pytest.raises(InputError, match=message):
        read_drivers(text_file(text))
