"""How risks and the effects of actions were reached."""

from metapva_engine import phrases
from metapva_engine.analyses.growth.methods_text import generation_sentence
from metapva_engine.analyses.risk.basis import CAVEAT, project_exposure, risk_basis, standard_trend
from metapva_engine.analyses.risk.outlooks import BOTH, RECORD_LIMITS, WHICH_TO_QUOTE
from metapva_engine.data.series import is_filled
from metapva_engine.estimation.priors import priors_apply
from metapva_engine.findings import Method, paragraph
from metapva_engine.project.project import Project
from metapva_engine.risk.action_options import Action
from metapva_engine.risk.exposure import DRAWS, timed_event
from metapva_engine.risk.outlooks.fading import SETS, Fading
from metapva_engine.risk.outlooks.table import OUTLOOKS


def typed_estimate(project: Project) -> Method:
    typed = project.typed
    return paragraph(
        "The estimate behind the risks",
        f"Risks rest on an estimate that was typed in, not on counts: yearly log growth has mean "
        f"μ = {_signed(typed.mu)} and variance σ² = {typed.sigma2:g}, and λ = exp(μ). Its "
        f"uncertainty is that of {typed.estimator.credit} on {typed.years} years of counts.",
    )


def risk(project: Project) -> Method:
    exposure, size = project_exposure(project), ""
    if project.risk.kind == "count" and exposure.size:
        origin = "as entered" if project.risk.size else "from the counts"
        size = f"Today's size is {phrases.number(exposure.size)}, {origin}."
    is_averaged = project.risk.is_averaged
    outlooks = [OUTLOOKS[key] for key in (BOTH if is_averaged else (project.risk.outlook,))]
    sources = [outlooks[0].methods_text]
    sources += [
        f"{each.condition.capitalize()}, it comes from {each.methods_text}" for each in outlooks[1:]
    ]
    form = "averaged over uncertainty" if is_averaged else "at the estimate"
    draws = " or ".join(f"{SETS if each is Fading else DRAWS:,}" for each in outlooks)
    return paragraph(
        "Risk",
        f"The probability of {timed_event(project.risk)} comes from "
        f"{'. '.join(sources)}. It counts a fall to the threshold at any "
        "time, even if the population then recovers.",
        *(each.text for outlook in outlooks for each in outlook.notices(exposure.estimate)),
        RECORD_LIMITS * (Fading in outlooks),
        f"{WHICH_TO_QUOTE} Other projections hold {exposure.outlook.condition}." * is_averaged,
        size,
        f"The figure given is the risk {form}. Its {phrases.percent(exposure.level)} interval "
        f"holds the central share of the risks at {draws} draws of the parameters."
        if exposure.estimate.uncertainty
        else "The uncertainty of the estimate cannot be measured, so the risk has no interval.",
        _support(project),
        "A continuing trend is assumed not to depend on density." * (outlooks != [Fading]),
        CAVEAT,
    )


def thresholds(project: Project) -> Method:
    return paragraph(
        "Other thresholds",
        "The same risk was worked out over a range of thresholds and horizons. The map shows where "
        "its whole interval is under 5% or over 95% (Ellner & Holmes 2008).",
    )


def other_routes(project: Project) -> Method:
    series = standard_trend(project).series
    bootstrap = "" if series and is_filled(series) else " and the parametric bootstrap"
    return paragraph(
        "Other routes to the risk",
        "The same risk was worked out in each outlook and by each other method in the table. The "
        f"priors on σ²{bootstrap} follow Holmes & Semmens (2004).",
    )


def together(project: Project) -> Method:
    return paragraph(
        "Sites together",
        "Futures of all the sites were simulated from draws of the multivariate fit, with good and "
        "bad years shared as fitted, and again with the sites independent. No animals move between "
        "sites. Probabilities are averages over the draws, and intervals are their percentiles.",
    )


def recovery(project: Project) -> Method:
    criteria = project.criteria
    years = phrases.listing([str(each) for each in dict.fromkeys(criteria.survival_years)])
    return paragraph(
        "Survival and recovery",
        "The criteria take the form of NWFSC (2004). Survival is a risk of at most "
        f"{phrases.percent(criteria.survival_risk)} of falling to {criteria.extinct_at:,.12g} "
        f"within {years} years.",
        f"Recovery is a geometric mean of {criteria.recovery_target or 0:,.12g} over "
        f"{criteria.mean_years} years, with a probability of "
        f"{phrases.percent(criteria.recovery_chance)}." * bool(criteria.recovery_target),
        "Each is judged at the estimate; its support is the share of draws that meet it.",
    )


def actions(project: Project) -> Method:
    options = project.actions
    return paragraph(
        "Actions",
        "A change in harvest or survival multiplies λ by the ratio of new to old survival, raised "
        "to the power of one over the generation time (Holmes & Semmens 2004). Effects add in μ, "
        "are taken as certain, immediate and lasting, and leave σ² unchanged.",
        generation_sentence(project),
        *map(_action, options.actions),
        *(
            f"“{plan.name}” combines {phrases.listing([f'“{a}”' for a in plan.actions], 99)}."
            for plan in options.plans
            if plan.actions
        ),
    )


def needed_gain(project: Project) -> Method:
    return paragraph(
        "The gain needed",
        f"For a confidence of {phrases.percent(project.actions.confidence)}, the gain needed is "
        "that quantile, over the uncertainty of the estimate, of the change in μ that would just "
        "reach the goal.",
    )


def decision(project: Project) -> Method:
    return paragraph(
        "The decision table",
        "The support for each range of λ was multiplied by the chance that a choice is enough in "
        "that range, and summed (NWFSC 2004).",
        "Some of those chances are the analyst's judgement." * bool(project.actions.judgements),
    )


def _support(project: Project) -> str:
    support = project.risk.support
    if not priors_apply(risk_basis(project).standard):
        return ""
    if support.method == "informative" and support.prior_sigma2 is not None:
        return (
            f"The prior on σ² is scaled inverse χ², with scale {support.prior_sigma2:g} and "
            f"{support.prior_df:g} degrees of freedom."
        )
    return {
        "standard": "The prior is flat on μ and proportional to 1/σ².",
        "flat": "The prior is flat on μ and on σ².",
        "informative": "The prior on σ² was fitted to the estimates at the sites (Smyth 2004).",
        "bootstrap": "The draws are those of a parametric bootstrap.",
    }[support.method]


def _action(action: Action) -> str:
    before, after = map(phrases.percent, (action.harvest_before, action.harvest_after))
    effect = {
        "harvest": f"takes the harvest rate from {before} to {after}",
        "survival": f"multiplies survival by {1 + action.downstream_gain:.6g} downstream and "
        f"{1 + action.upstream_gain:.6g} upstream",
        "growth": f"multiplies λ by {1 + action.growth_gain:.6g}",
    }[action.kind]
    return f"“{action.name}” {effect}."


def _signed(value: float) -> str:
    return f"{value:g}".replace("-", "−")
