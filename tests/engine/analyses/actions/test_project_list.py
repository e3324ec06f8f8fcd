"""Money and lists of projects, as people write them."""

import json
import math

import pytest

from metapva_engine import InputError
from metapva_engine.analyses.actions.places import Places
from metapva_engine.analyses.actions.project_list import pasted_project_list
from metapva_engine.cli.main import main
from metapva_engine.importing.money import Money, money_text, parse_money
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.risk.funding_options import Funding
from tests.tables import texts


@pytest.mark.parametrize(
    ("text", "amount", "currency"),
    [
        ("$500,000", 5e5, "$"),
        ("500k", 5e5, ""),
        ("$1.25M", 1.25e6, "$"),
        ("1.250M", 1.25e6, ""),
        ("£ 2 million", 2e6, "£"),
        ("1.200.000,50 €", 1200000.5, "€"),
        ("€1.234", 1234, "€"),
        ("1,5 Mio. EUR", 1.5e6, "€"),
        ("500.000", 5e5, ""),
        ("500\u00a0000 kr", 5e5, "kr"),
        ("CHF 12'500.-", 12500, "CHF"),
        ("NZ$40K", 4e4, "NZ$"),
        ("12,50,000", 1.25e6, ""),
        ("0.125", 0.125, ""),
        ("1e6", 1e6, ""),
    ],
)
def test_money_is_read_and_what_is_shown_reads_back(text, amount, currency):
    assert parse_money(text) == Money(amount, currency)
    assert parse_money(money_text(amount, currency)).amount == pytest.approx(amount, rel=1e-6)


@pytest.mark.parametrize("text", ["", "TBD", "-5", "(500)", "50-60k", "5 per mile", "1,2,3", "nan"])
def test_what_is_not_one_sum_is_not_guessed_at(text):
    assert parse_money(text) is None


def test_a_managers_headers_are_understood():
    listed = pasted_project_list(
        "Restoration plan\n\nProject name;Site;Low gain;Expected gain (%);Cost per mile;"
        "Cost (€000s);Notes\nWeir;A;0,5;1,5%;3;1.250;soon\nWeir;B;;x;3;2M;\n"
    )
    first, second = listed.projects
    assert (first.where, first.price, first.guesses) == ("A", 1.25e6, (0.005, 0.015, 0.015))
    assert (second.name, second.price, second.gain) == ("Weir 2", 2e6, None)
    assert (listed.rows, listed.currency) == ((4, 5), "€")
    assert "Row 5, “Weir 2”: “x” is not a gain" in texts(listed.notices)
    assert "not used: “Cost per mile” and “Notes”" in texts(listed.notices)


def test_rows_with_no_header_and_gains_that_look_like_shares():
    listed = pasted_project_list("Low weir\tA\t1.234\t0.02\nFence\tB\t2.5\t0.05")
    assert [each.price for each in listed.projects] == [1.234, 2.5]
    assert "If you meant 5%" in texts(listed.notices)
    with pytest.raises(InputError, match="columns headed"):
        pasted_project_list("name\tpatch\tprice\tsize\nWeir\tA\t1\t2")


def test_currencies_are_never_mixed():
    listed = pasted_project_list("a\tA\t$5\t1\nb\tA\t$6\t1\nc\tA\t£7\t1")
    assert [each.price for each in listed.projects] == [5, 6, None]
    with pytest.raises(InputError, match="one currency"):
        pasted_project_list("d\tA\t€5\t1").added_to(listed.added_to(Funding()))


def test_places_are_patches_groups_or_all():
    names = ["Elk Ck., upper", "Elk Ck.", "Salt and Sand", "a", "A"]
    places = Places(Model(patches=Patches.named(names, groups=["Elk", "Elk", "", "", ""])))
    assert places.find("elk  ck., UPPER; Salt and Sand") == (0, 2)
    assert places.find("Elk, a") == (0, 1, 3)
    assert places.find("All") == (0, 1, 2, 3, 4)
    with pytest.raises(InputError, match=r"no patch “Elk Cr\.”\. Is it “Elk Ck\.”"):
        places.find("a; Elk Cr.")


def test_the_command_names_bad_rows_and_keeps_the_rest(tmp_path, capsys):
    model, listed = tmp_path / "model.csv", tmp_path / "projects.csv"
    model.write_text("name,size,mu,sigma2,dispersal\nA,50,-0.05,0,0.1\nB,50,-0.05,0,0.1\n")
    listed.write_text(
        'name,patch,price,gain\nBoth,A; B,"$200,000",2\nLost,C,5,9\nVague,A,lots,9\nDear,A,1M,9\n'
    )
    command = ["budget", str(model), "--projects", str(listed), "--json", "--budget"]
    assert main([*command, "$500,000"]) == 0
    out, said = capsys.readouterr()
    found = json.loads(out)
    assert (found["chosen"], found["spent"], found["proven_best"]) == (["Both"], 2e5, True)
    assert found["mu_gain"] == pytest.approx(math.log(1.02))
    assert (found["risk_before"], found["risk_after"]) == (1, 0)
    assert "Row 3, “Lost”, is left out. There is no patch “C”" in said
    assert "Row 4, “Vague”, is left out. Its price, “lots”" in said
    assert main([*command, "plenty"]) == 2
    assert "“plenty” is not a sum" in capsys.readouterr().err
