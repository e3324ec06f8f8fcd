"""Which projects stay chosen when their gains are anywhere between the low and high guesses."""

import numpy as np

from metapva_engine.analyses.actions.shortlist import Shortlist
from metapva_engine.arrays import Floats
from metapva_engine.model.best_choice import Best
from metapva_engine.model.payoff import Payoff
from metapva_engine.model.sensitivity import Estimates
from metapva_engine.progress import report_progress

TRIALS, REPLICATES, DRAWING = 40, 12, 208
# Up to this many plans are all tried in each trial. Beyond it, those that look promising are.
MOST_TRIED = 130
SLOPES_FROM = 3
# The choice gives way only to a rival that leads by this many standard errors.
CLEAR_LEAD = 2


def trial_gains(guesses: Floats, rng: np.random.Generator) -> Floats:
    """A row for each trial: all low, all high, and then each gain drawn by itself.

    A gain is as likely to be under the expected one as over it, and evenly spread on each side.
    """
    low, expected, high = guesses
    evenly = np.tile(np.linspace(-1, 1, TRIALS - 2)[:, None], len(expected))
    sides = rng.permuted(evenly, axis=0)
    drawn = expected + sides * np.where(sides < 0, expected - low, high - expected)
    return np.vstack([low, high, drawn])


def chosen_in_trials(payoff: Payoff, shortlist: Shortlist, best: Best, seed: int) -> Floats:
    """The best plan of each trial."""
    usual, found = shortlist.choices(), list[Floats]()
    anchors = [usual.fixed, *best.plans[:SLOPES_FROM]]
    slopes = [payoff.slopes(plan * usual.steps) for plan in anchors]
    for gains in trial_gains(shortlist.guesses, np.random.default_rng([seed, DRAWING])):
        report_progress(len(found) / TRIALS)
        choices = shortlist.choices(gains)
        if (plans := choices.every_plan(MOST_TRIED)) is None:
            plans = np.unique(np.vstack([best.plans, *map(choices.best_for, slopes)]), axis=0)
        plans = np.vstack([best.plan, plans]) * (choices.free | choices.fixed)
        growth = payoff.log_growth(plans * choices.steps, REPLICATES)
        leads = Estimates.of(growth - growth[0])
        is_clear = leads.values > CLEAR_LEAD * leads.errors + 1e-12
        found.append(plans[np.argmax(leads.values * is_clear)])
    return np.array(found)
