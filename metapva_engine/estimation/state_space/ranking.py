"""Comparing models by AICc. REML likelihoods are compared only under the same growth terms."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.estimation.state_space.fit import Fit, distinct_form, fit_model
from metapva_engine.estimation.state_space.identification import obstacle, parameters
from metapva_engine.estimation.state_space.options import (
    GROWTHS,
    PROCESS_FORMS,
    FitOptions,
    Growth,
    Populations,
)
from metapva_engine.estimation.state_space.search import Search
from metapva_engine.progress import report_progress

DEGENERATE_REASON = "the fit is degenerate, with Q + H nearly singular"


@dataclass(frozen=True)
class Skipped:
    options: FitOptions
    reason: str


@dataclass(frozen=True)
class Ranking:
    """`fits` run from best to worst. Degenerate fits are among the `skipped`.

    After a REML ranking, `growth_fits` holds both forms of growth, ranked by ML at the best pair.
    """

    planned: int
    fits: tuple[Fit, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    growth_fits: tuple[Fit, ...] = ()

    @property
    def done(self) -> int:
        return len(self.fits) + len(self.skipped)

    @property
    def best(self) -> FitOptions | None:
        if not self.fits:
            return None
        return replace(
            self.fits[0].options, growth=(self.growth_fits or self.fits)[0].options.growth
        )

    @property
    def weights(self) -> Floats:
        """Akaike weights."""
        scores = np.array([each.aicc for each in self.fits])
        support = np.exp((scores[:1] - scores) / 2)
        return np.asarray(support / support.sum())


def rank_forms(search: Search, options: FitOptions) -> Iterator[Ranking]:
    """Every pair of forms for Q and H, keeping the populations and shift of `options`."""
    growths: Iterable[Growth] = GROWTHS if options.likelihood == "ml" else ["separate"]
    models = [
        replace(options, growth=growth, process=process, observation=observation)
        for growth, process, observation in product(growths, PROCESS_FORMS, PROCESS_FORMS)
    ]
    for ranking in _rank(search, models):
        yield ranking
    if options.likelihood == "reml" and ranking.fits:
        best = replace(ranking.fits[0].options, likelihood="ml")
        *_, by_growth = _rank(search, [replace(best, growth=growth) for growth in GROWTHS])
        yield replace(ranking, growth_fits=by_growth.fits)


def rank_structures(search: Search, options: FitOptions) -> Iterator[Ranking]:
    """By ML: each way to make populations of the sites, with each form of growth, with and
    without the shift of `options`. The forms of Q and H are kept.
    """
    ways: list[Populations] = ["sites"]
    groups = search.design(replace(options, populations="groups")).populations
    if 1 < groups < len(search.panel.sites):
        ways.append("groups")
    if len(search.panel.sites) > 1:
        ways.append("one")
    models = [
        replace(options, likelihood="ml", populations=way, growth=growth, shift_year=year)
        for way, growth, year in product(ways, GROWTHS, (None, options.shift_year))
    ]
    return _rank(search, models)


def _rank(search: Search, models: list[FitOptions]) -> Iterator[Ranking]:
    """Simplest first, yielding the ranking so far after each."""
    distinct = dict.fromkeys(distinct_form(each, search.design(each)) for each in models)
    ordered = sorted(distinct, key=lambda each: parameters(search.panel, search.design(each), each))
    ranking = Ranking(len(ordered))
    for options in ordered:
        report_progress(ranking.done / ranking.planned)
        reason = obstacle(search.panel, search.design(options), options)
        if reason or (fit := fit_model(search, options)).degenerate:
            skipped = Skipped(options, reason or DEGENERATE_REASON)
            ranking = replace(ranking, skipped=(*ranking.skipped, skipped))
        else:
            fits = sorted((*ranking.fits, fit), key=lambda each: each.aicc)
            ranking = replace(ranking, fits=tuple(fits))
        yield ranking
