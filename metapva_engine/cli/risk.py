"""`metapva-cli risk`."""

import math
from argparse import ArgumentParser, Namespace

from metapva_engine.cli.command import Answer, Command
from metapva_engine.findings import Column, Table
from metapva_engine.notices import InputError, Notice, require_range
from metapva_engine.risk import passage
from metapva_engine.risk.assessment import threshold_notices
from metapva_engine.risk.options import RiskOptions


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--mu", type=float, required=True, help="mean yearly log growth")
    add("--sigma2", type=float, required=True, help="variance of yearly log growth")
    add("--decline", type=float, metavar="SHARE", help="the decline from today; default 0.9")
    add("--size", type=float, metavar="N", help="today's size, with --threshold")
    add("--threshold", type=float, metavar="B", help="the size to stay above, with --size")
    add("--horizon", type=float, metavar="YEARS", default=RiskOptions.horizon, help="default 50")


def run(arguments: Namespace) -> Answer:
    mu, sigma2, horizon = arguments.mu, arguments.sigma2, arguments.horizon
    require_range("--mu", mu, -1e12, 1e12)
    require_range("--sigma2", sigma2, 0, 1e12)
    require_range("--horizon", horizon, 0, 1e12)
    distance, notices = _distance(arguments)
    within = float(passage.probability_within(mu, sigma2, distance, horizon))
    at_end = float(passage.probability_at_end(mu, sigma2, distance, horizon))
    ever = float(passage.probability_ever(mu, sigma2, distance))
    years = float(passage.time_to_threshold(mu, sigma2, distance))
    median_years = years if math.isfinite(years) else None
    rows = (
        (f"Probability of reaching it within {horizon:g} years", within),
        (f"Probability of being at or below it after {horizon:g} years", at_end),
        ("Probability of ever reaching it", ever),
        ("Median years to reach it, if it does", median_years),
    )
    table = Table("", (Column("The threshold"), Column("Value", "{:.6g}".format)), rows)
    values = {"within": within, "at_end": at_end, "ever": ever, "median_years": median_years}
    return Answer(values, (table,), notices)


def _distance(arguments: Namespace) -> tuple[float, tuple[Notice, ...]]:
    size, threshold = arguments.size, arguments.threshold
    if size is None and threshold is None:
        decline = RiskOptions.decline if arguments.decline is None else arguments.decline
        if not 0 < decline < 1:
            raise InputError("--decline must be a share between 0 and 1, such as 0.9 for 90%.")
        return -math.log1p(-decline), ()
    if size is None or threshold is None or arguments.decline is not None:
        raise InputError("Give either --decline, or both --size and --threshold.")
    if not (0 < size < math.inf and 0 < threshold < math.inf):
        raise InputError("--size and --threshold must be numbers above zero.")
    return math.log(size) - math.log(threshold), threshold_notices(size, threshold)


COMMAND = Command("risk", "Compute the risk that a given μ and σ² imply.", add_arguments, run)
