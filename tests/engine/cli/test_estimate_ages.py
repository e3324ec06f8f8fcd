import math

import pytest

# Only B has ages, and only in 2000: all its fish return at 4.
AGED = "year,site,spawners,fracwild,age_3_returns,age_4_returns\n" + "".join(
    f"{2000 + t},A,{count},0.5,,\n{2000 + t},B,{count + 7},0.5,{',' if t else '0,1'}\n"
    for t, count in enumerate([100, 80, 90, 50, 70, 65])
)


@pytest.mark.parametrize("choice", [("--only", "A"), ("--years", "2001:2005")])
def test_ages_outside_the_chosen_sites_and_years_serve_as_in_the_window(cli, text_file, choice):
    flags = ("--hatchery-effectiveness", "1", "--json")
    answer = cli("estimate", text_file(AGED), *choice, *flags).json
    assert answer["mu_correction"] == pytest.approx(math.log(0.5) / 4)
