"""`metapva-cli assess`."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict, replace

from metapva_engine.analyses.risk.extras import with_requests
from metapva_engine.analyses.status.table import answers_table
from metapva_engine.analyses.status.unit import Criterion, UnitAssessment, YearlyRange
from metapva_engine.api.assessment import assess_project
from metapva_engine.cli import extras
from metapva_engine.cli.command import Answer, Command
from metapva_engine.cli.counts_arguments import add_counts_arguments, read_with_choices
from metapva_engine.estimation.options import EstimateOptions
from metapva_engine.findings import Column, Table
from metapva_engine.model.parallel import usual_threads
from metapva_engine.notices import Notice
from metapva_engine.project.project import Randomness
from metapva_engine.risk.options import RiskOptions

DEFAULT = "default %(default)s"


def add_arguments(parser: ArgumentParser) -> None:
    add_counts_arguments(parser)
    add = parser.add_argument
    add("--by", metavar="COLUMN", action="append", help="a unit for each value; may be repeated")
    add("--by-group", action="store_true", help="a unit for each group of sites")
    add("--indices", action="store_const", const=True, help="the sites measure one population")
    add("--generation-time", type=float, metavar="G", help="default the mean age at return")
    add("--decline", type=float, default=RiskOptions.decline, help=f"for the risk; {DEFAULT}")
    add("--horizon", type=int, default=RiskOptions.horizon, metavar="YEARS", help=DEFAULT)
    add("--level", type=float, default=EstimateOptions.level, help=f"of intervals; {DEFAULT}")
    add("--seed", type=int, default=Randomness.seed, help=DEFAULT)
    extras.add_arguments(parser)


def run(arguments: Namespace) -> Answer:
    project = read_with_choices(arguments, every_unit=True)
    options = (
        replace(project.series, generation_time=arguments.generation_time),
        replace(project.risk, decline=arguments.decline, horizon=arguments.horizon),
        replace(project.estimate, level=arguments.level),
        Randomness(seed=arguments.seed),
    )
    added = with_requests(
        project.updated(options), arguments.ahead, arguments.driver, arguments.lag
    )
    project = added.project
    found = assess_project(
        project, by_group=arguments.by_group, ahead=arguments.ahead, workers=usual_threads()
    )
    values = {"units": [*map(_values, found.units)], "skipped": [*map(asdict, found.skipped)]}
    status = answers_table((*found.units, *found.skipped), project, "unit")
    status = replace(status, note=status.note.partition(" Click")[0])
    lines = [(each.name, each.sentence) for each in found.units]
    lines += [(each.name, each.reason) for each in found.skipped]
    sentences = Table("", (Column("Unit"), Column("What happened")), tuple(lines))
    return Answer(
        values,
        (status, sentences, *extras.tables(found.units)),
        (*project.source.notices, *added.notices, *_notices(found.units)),
    )


def _notices(units: tuple[UnitAssessment, ...]) -> list[Notice]:
    """Of many units, only the warnings, gathered in one."""
    if len(units) == 1:
        return list(units[0].notices)
    warned = [(x.name, each.text) for x in units for each in x.notices if each.severity != "note"]
    details = tuple(f"{name}: {text}" for name, text in warned)
    text = "Some units carry warnings. With --json, each unit lists its own."
    return [Notice(text, details=details)] * bool(details)


def _values(unit: UnitAssessment) -> dict[str, object]:
    values: dict[str, object] = {
        "name": unit.name,
        "sites": unit.sites,
        "left_out": unit.left_out,
        "years": unit.years.tolist(),
        "sentence": unit.sentence,
        "total": _range(unit.total),
        "counted_total": _range(unit.counted_total),
        "share_counted": unit.share_counted.tolist(),
        "change": asdict(unit.change),
        "recent_change": asdict(unit.recent_change),
        "mu": unit.mu,
        "mu_interval": unit.mu_interval,
        "sigma2": unit.sigma2,
        "sigma2_interval": unit.sigma2_interval,
        "lambda": unit.growth_rate,
        "lambda_interval": unit.growth_rate_interval,
        "risk": unit.risk,
        "notices": [each.text for each in unit.notices],
    }
    if unit.red_list:
        values["red_list"] = {code: _criterion(each) for code, each in unit.red_list.items()}
        values["category"] = unit.category
    return values | extras.values(unit)


def _range(yearly: YearlyRange) -> dict[str, object]:
    return {name: values.tolist() for name, values in asdict(yearly).items()}


def _criterion(criterion: Criterion) -> dict[str, object]:
    change = {"change": asdict(criterion.change)} if criterion.change else {}
    return {**criterion.chances, **change}


COMMAND = Command("assess", "Assess each unit from every site and year.", add_arguments, run)
