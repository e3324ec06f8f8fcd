"""The methods of the budget and of the plan for counting, for a report."""

from metapva_engine import phrases
from metapva_engine.analyses.actions.guesses import TRIALS
from metapva_engine.analyses.actions.monitoring_basis import monitoring_basis
from metapva_engine.analyses.actions.monitoring_text import CHANGES
from metapva_engine.analyses.actions.places import place_notices
from metapva_engine.analyses.sensitivity.intervention_rate import (
    WHAT_RATE_MEANS,
    is_degrading,
    rate_name,
)
from metapva_engine.checks.power import BATCH, FINE
from metapva_engine.findings import Method, paragraph
from metapva_engine.model.best_choice import MOST_PLANS
from metapva_engine.project.project import Project


def budget(project: Project) -> Method:
    funding = project.actions.funding
    unit = "1% more growth" if funding.cost_buys == "percent" else "a rise of 1 in μ"
    rate = ", or the rate that it names," * any(each.rate for each in funding.projects)
    bought = (
        f"A project multiplies its patches' yearly growth{rate} by its gain, at once and for good."
        if funding.spent_on == "projects"
        else f"A patch's cost buys {unit}, and cost is linear in μ. No patch could gain more than "
        f"{phrases.percent(project.sensitivity.budget.cap)}."
    )
    is_guessed = any(len(set(each.guesses)) > 1 for each in funding.projects)
    return paragraph(
        "The budget",
        bought,
        f"Where up to {MOST_PLANS:,} ways of spending could be best, all were compared on the same "
        "random years; otherwise climbs from many starts were.",
        f"The aim was the highest {rate_name(project)}. Its gain was measured on fresh random "
        "numbers, and risks were simulated with the whole model."
        if project.model
        else "The aim was the fastest growth of the total over the years of the risk. That gain "
        "was added to the estimate of μ.",
        *(notice.text for notice in place_notices(project)),
        WHAT_RATE_MEANS * is_degrading(project),
        f"The choice was made again {TRIALS} times: with all gains low, all high, and each drawn "
        "between its guesses." * (is_guessed and funding.spent_on == "projects"),
    )


def model_plans(project: Project) -> Method:
    return paragraph(
        "Plans in the model",
        "Each plan's change in μ was given to every patch, and run on the same random numbers.",
    )


def counting(project: Project) -> Method:
    options, level = project.actions.monitoring, phrases.percent(project.estimate.level)
    given = {
        "σ²": options.sigma2,
        "correlation between sites": None if options.sigma2 is None else options.correlation,
        "counting error (SD of a log count)": options.error_sd,
    }
    typed = [f"{name} = {value:g}" for name, value in given.items() if value is not None]
    source = f"{'Other v' if typed else 'V'}ariances came from {monitoring_basis(project).source}."
    analysis = (
        "the state-space estimate of μ from the total of the counted sites"
        if options.change == "long-term"
        else "the total's change from the first count to the last, under the all-sites model with "
        "all sites alike,"
    )
    return paragraph(
        "Planning the counts",
        f"Surveys were simulated in which the total fell {phrases.percent(options.decline)} from "
        f"the first of {options.over} years to the last, and on at that pace.",
        CHANGES[options.change],
        f"Typed in: {phrases.listing(typed)}." * bool(typed),
        source * (len(typed) < len(given)),
        "Variances were taken as known in simulating a survey, but not in analysing it. Power is "
        f"the share of {BATCH * FINE:,} surveys in which the whole {level} interval of {analysis} "
        "lay below zero. False alarms are the same share with no decline.",
    )
