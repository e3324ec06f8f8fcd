import math

import pytest

from tests.reference import field_file

COUNTS = "year,A,B\n2000,10,200\n2001,12,\n2002,11,210\n2003,9,190\n"


def test_read_leaves_blanks_out(cli, text_file):
    counts = cli("read", text_file(COUNTS), "--only", "B", "--years", "2000:2002", "--json").json
    assert counts["counts"] == [
        {"site": "B", "year": 2000, "count": 200},
        {"site": "B", "year": 2002, "count": 210},
    ]


def test_estimate_totals_the_complete_sites(cli):
    snake = field_file("snake_spsu_chinook.csv")
    outcome = cli("estimate", snake, "--years", "1962:1999", "--method", "running-sum", "--json")
    assert outcome.json["lambda"] == pytest.approx(math.exp(-0.054111), abs=1e-6)
    assert len(outcome.json["sites"]) == 14
    assert "13 sites have gaps" in outcome.err


def test_estimate_prints_a_table_by_default(cli, text_file):
    outcome = cli("estimate", text_file(COUNTS), "--only", "A", "--method", "dennis")
    assert f"{math.log(0.9) / 3:.4f}".replace("-", "−") in outcome.out


def test_no_variance_is_still_strict_json(cli, text_file):
    flat = text_file("year,A\n" + "".join(f"{2000 + n},100\n" for n in range(20)))
    assert cli("estimate", flat, "--json").json["mu_interval"] is None


@pytest.mark.parametrize("threshold", [("--decline", 0.9), ("--size", 500, "--threshold", 50)])
def test_risk(cli, threshold):
    risk = cli(
        "risk", "--mu", -0.0561, "--sigma2", 0.0353, "--horizon", 25, *threshold, "--json"
    ).json
    assert (risk["within"], risk["ever"]) == pytest.approx((0.229419, 1), abs=1e-6)
    assert 0 < risk["at_end"] < risk["within"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("risk", "--mu", 0, "--sigma2", -1), "--sigma2"),
        (("risk", "--mu", "nan", "--sigma2", 1), "--mu"),
        (("risk", "--mu", 0, "--sigma2", 1, "--decline", 90), "--decline"),
        (("risk", "--mu", 0, "--sigma2", 1, "--size", 90), "--threshold"),
        (("read", "FILE", "--only", "C"), "no site named “C”"),
        (("read", "FILE", "--years", "1900:1910"), "no counts in 1900–1910"),
        (("read", "FILE", "--year", "Jahr"), "Jahr"),
        (("estimate", "FILE", "--method", "running-sum"), "running sum"),
    ],
)
def test_bad_input_exits_2_with_the_cause(cli, text_file, arguments, cause):
    outcome = cli(*(text_file(COUNTS) if each == "FILE" else each for each in arguments))
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
