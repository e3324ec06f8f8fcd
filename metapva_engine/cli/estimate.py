"""`metapva-cli estimate`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from metapva_engine.analyses.growth.trend import analyse_trend
from metapva_engine.analyses.overview import project_series
from metapva_engine.cli.command import Answer, Command
from metapva_engine.cli.counts_arguments import add_counts_arguments, read_with_choices
from metapva_engine.data.series import TOTAL_RULES, SeriesOptions
from metapva_engine.estimation.estimators.table import ESTIMATORS, estimator_named
from metapva_engine.estimation.options import EstimateOptions


def add_arguments(parser: ArgumentParser) -> None:
    add_counts_arguments(parser)
    add = parser.add_argument
    add("--method", choices=ESTIMATORS, default=EstimateOptions.method, help="default %(default)s")
    add("--total", choices=TOTAL_RULES, default=SeriesOptions.total, help="default %(default)s")
    add("--zero-value", type=float, metavar="N", help="replace zeros by N instead of skipping them")
    add("--level", type=float, default=EstimateOptions.level, help="of intervals; default 0.95")
    add("--group", metavar="NAME", help="total only the sites of this group")
    add(
        "--hatchery-effectiveness",
        type=float,
        metavar="E",
        help="how well hatchery fish breed, from 0 (wild fish only) to 1; default no correction",
    )
    add("--generation-time", type=float, metavar="G", help="default the mean age at return")
    add("--before-harvest", action="store_true", help="add the catch back to the counts")


def run(arguments: Namespace) -> Answer:
    project = read_with_choices(arguments)
    series_options = replace(
        project.series,
        total=arguments.total,
        zero_value=arguments.zero_value,
        group=arguments.group,
        hatchery_effectiveness=arguments.hatchery_effectiveness,
        generation_time=arguments.generation_time,
        before_harvest=arguments.before_harvest,
    )
    options = EstimateOptions(method=arguments.method, level=arguments.level)
    project = project.updated((series_options, options))
    series, trend = project_series(project), analyse_trend(project)
    estimate = trend.estimate
    values = {
        "method": (estimator_named(estimate.method) or options.estimator).key,
        "mu": estimate.mu,
        "sigma2": estimate.sigma2,
        "lambda": estimate.growth_rate,
        "mu_correction": series.mu_correction,
        "level": options.level,
        "mu_interval": estimate.mu_interval(options.level),
        "sigma2_interval": estimate.sigma2_interval(options.level),
        "lambda_interval": estimate.growth_rate_interval(options.level),
        "sites": series.sites,
        "years": (series.first_year, series.last_year),
    }
    return Answer(values, (trend.table(),), (*project.source.notices, *trend.summary.notices))


COMMAND = Command("estimate", "Estimate the growth rate of the total.", add_arguments, run)
