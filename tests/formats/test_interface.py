"""What programs may rely on. interface.txt can gain lines, but must never lose one.

To add what is new: python -m tests.formats.test_interface
"""

import inspect
import re
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest

import metapva_engine as pva
from metapva_engine.cli.main import COMMANDS, build_parser

PINNED = Path(__file__).with_name("interface.txt")
COUNTS = "year,A,B\n" + "".join(
    f"{2000 + n},{50 + n * 7 % 11},{80 - n * 5 % 13}\n" for n in range(12)
)
PATCHES = "name,size,mu,sigma2,dispersal\nA,10,0.1,0,0.2\nB,20,-0.1,0,0.2\n"
GRID = "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n"
KEYS = {
    "assess": "skipped units units.name units.sites units.left_out units.years units.sentence "
    "units.total units.counted_total units.share_counted units.change units.recent_change units.mu "
    "units.sigma2 units.lambda units.mu_interval units.sigma2_interval units.lambda_interval "
    "units.risk units.notices",
    "read": "sites counts counts.site counts.year counts.count",
    "estimate": "method mu sigma2 lambda level mu_interval sigma2_interval lambda_interval "
    "mu_correction sites years",
    "patches": "patches patches.name patches.cells patches.habitat patches.latitude "
    "patches.longitude",
    "risk": "within at_end ever median_years",
    "fit": "sites mu mu_se process_covariance observation_covariance log_likelihood aic aicc "
    "converged on_boundary degenerate seconds",
    "rank": "sites best skipped seconds models models.growth models.process models.observation "
    "models.log_likelihood models.aic models.aicc models.weight models.converged "
    "models.on_boundary",
    "simulate": "log_ratio_mean log_ratio_variance extinct seconds mean expected_minimum "
    "risk unsupported",
    "budget": "chosen spent mu_gain risk_before risk_after proven_best",
    "power": "power false_alarms seconds",
    "matrix": "lambda stable_stage reproductive_value elasticity damping_ratio",
    "sensitivity": "mu mu_error converged seconds patches patches.name patches.elasticity "
    "patches.elasticity_error patches.share",
}


WITH_RESULTS = (
    pva.assess,
    pva.read_counts,
    pva.make_series,
    pva.assess_risk,
    pva.fit_populations,
    pva.rank_models,
    pva.simulate,
    pva.habitat_patches,
    pva.analyse_matrix,
    pva.fund_projects,
    pva.survey_power,
    pva.patch_sensitivity,
)


def arguments_of(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        how = "by name" if each.kind is each.KEYWORD_ONLY else f"at {place}"
        need = "required" if each.default is each.empty else "optional"
        yield f"{name}({each.name}) {how}, {need}"


def members_of(name, kind):
    if is_dataclass(kind):
        yield from (f"{name}.{field.name}" for field in fields(kind))
    for member, value in vars(kind).items():
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if inspect.isfunction(value):
                yield from arguments_of(f"{name}.{member}", value)


def interface():
    for name in pva.__all__:
        yield name
        if callable(value := getattr(pva, name)):
            yield from arguments_of(name, value)
        if inspect.isclass(value):
            yield from members_of(name, value)
    for function in WITH_RESULTS:
        yield from members_of(
            f"{function.__name__}()", inspect.signature(function).return_annotation
        )
    for command, parser in build_parser()._subparsers._group_actions[0].choices.items():
        for action in parser._actions:
            for flag in action.option_strings:
                yield f"metapva-cli {command} {flag}"
                yield from (f"metapva-cli {command} {flag} {each}" for each in action.choices or ())


def test_nothing_that_was_offered_has_gone_and_all_that_is_offered_is_pinned():
    assert set(PINNED.read_text(encoding="utf-8").splitlines()) == set(interface())


def test_every_public_name_has_a_docstring_of_its_own():
    offered = [getattr(pva, name) for name in pva.__all__ if name != "__version__"]
    offered += [inspect.signature(each).return_annotation for each in WITH_RESULTS]
    for kind in list(filter(inspect.isclass, offered)):
        members = [value for name, value in vars(kind).items() if not name.startswith("_")]
        offered += [each for each in members if inspect.isroutine(each) or type(each) is property]
    # A dataclass with no docstring is given its signature.
    assert [x for x in offered if not x.__doc__ or re.match(r"\w+\(", x.__doc__)] == []


@pytest.mark.parametrize("command", [each.name for each in COMMANDS])
def test_json_keys_are_kept(cli, text_file, tmp_path, command):
    inputs = {"simulate": PATCHES, "sensitivity": PATCHES, "budget": PATCHES, "patches": GRID}
    inputs["matrix"] = ",J,A\nJ,0,2\nA,0.3,0.6"
    projects = tmp_path / "projects.csv"
    projects.write_text("name,patch,price,gain\nWeir,A,5,2\n")
    flags = {
        "risk": ["--mu", 0, "--sigma2", 1],
        "patches": ["--threshold", 1],
        "budget": ["--projects", projects, "--budget", 5],
    }
    source = [] if command == "risk" else [text_file(inputs.get(command, COUNTS))]
    answer = cli(command, *source, *flags.get(command, ()), "--json").json
    for key in KEYS[command].split():
        outer, _, inner = key.partition(".")
        assert inner in answer[outer][0] if inner else outer in answer


if __name__ == "__main__":
    lines = {*PINNED.read_text(encoding="utf-8").splitlines(), *interface()}
    PINNED.write_text("".join(f"{line}\n" for line in sorted(lines)), encoding="utf-8")
