import numpy as np
import pytest

from tests.panels import project_of, simulated_logs
from tests.reference import expected, reference_file


def counts_file(text_file, logs):
    return text_file(project_of(logs).counts.to_frame().to_csv())


def test_fit_matches_kfas_on_all_sites_and_years(cli):
    peer = expected("fits")[13]
    flags = [f"--{key}={peer[key]}" for key in ("likelihood", "growth", "process", "observation")]
    answer = cli("fit", reference_file(peer["file"]), *flags, "--json").json
    assert answer["sites"] == ["SJF", "SJI", "EBays", "PSnd", "HC"]
    assert answer["converged"] is True
    assert answer["seconds"] > 0
    for key in "log_likelihood", "mu", "process_covariance", "observation_covariance":
        assert np.array(answer[key]) == pytest.approx(np.array(peer[key]), abs=1e-4)


def test_rank_puts_the_best_first_and_agrees_with_fit(cli, text_file):
    path = counts_file(text_file, simulated_logs(3, 7, seed=1))
    answer = cli("rank", path, "--likelihood", "ml", "--json").json
    scores = [each["aicc"] for each in answer["models"]]
    assert scores == sorted(scores)
    assert len(scores) + len(answer["skipped"]) == 32
    assert all(each["reason"] for each in answer["skipped"])
    flags = [f"--{key}={value}" for key, value in answer["best"].items()]
    assert cli("fit", path, "--likelihood=ml", *flags, "--json").json["aicc"] == scores[0]


def test_one_site_has_one_model_and_readable_tables(cli, text_file):
    path = counts_file(text_file, simulated_logs(1, 20, seed=2))
    assert len(cli("rank", path, "--json").json["models"]) == 1
    assert "Best of 1 model" in cli("rank", path).out
    assert "REML fit to 1 site, 1990–2009" in cli("fit", path, "--process=unrestricted").out


def test_a_degenerate_fit_says_so(cli, text_file):
    logs = simulated_logs(3, 20, seed=3)
    logs[2] = logs[0] + 1
    outcome = cli("fit", counts_file(text_file, logs), "--process=unrestricted", "--json")
    assert (outcome.json["converged"], outcome.json["degenerate"]) == (False, True)
    assert "degenerate" in outcome.err


@pytest.mark.parametrize("command", ["fit", "rank"])
@pytest.mark.parametrize(
    ("shape", "message"), [((101, 5), "up to 100"), ((1, 4), "needs at least")]
)
def test_what_cannot_be_fitted_exits_with_the_cause(cli, text_file, command, shape, message):
    outcome = cli(command, counts_file(text_file, simulated_logs(*shape, seed=4)))
    assert outcome.status == 2
    assert message in outcome.err
