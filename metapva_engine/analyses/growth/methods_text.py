"""How the results from counts were reached. Each function writes one part of the methods."""

from collections.abc import Iterator

from metapva_engine import phrases
from metapva_engine.analyses.overview import project_series
from metapva_engine.analyses.populations.estimates import DRAWS
from metapva_engine.data.generation import find_generation
from metapva_engine.data.series import Series, TotalRule, is_filled
from metapva_engine.estimation.all_sites.series import VERSIONS as ALL_SITES_VERSIONS
from metapva_engine.estimation.filled import VERSIONS
from metapva_engine.estimation.state_space.options import LIKELIHOODS
from metapva_engine.findings import Method, paragraph
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project

TOTALS: dict[TotalRule, str] = {
    "all-sites": "",
    "complete-sites": "Only sites that were counted in every survey year of that span were summed.",
    "complete-years": "Years in which any of those sites was not counted were left out.",
    "fill-gaps": "Missing counts were filled from a state-space fit with one trend for all sites. "
    f"Estimates were pooled over {VERSIONS} draws of those counts from that fit.",
}


def series(project: Project) -> Method:
    options, used = project.series, project_series(project)
    is_total, zero = used.name not in used.sites, used.options.zero_value
    measures = {
        "population": "Counts were taken to be of the whole population.",
        "spawners": "Counts were taken to be of one year's spawners.",
        "index": "Counts were taken as an index, so only proportional changes have meaning.",
    }
    return paragraph(
        "The series",
        f"The series is {'the total of' if is_total else 'the counts at'} {used.describe()}.",
        f"The years were chosen by {'the analyst' if options.years else 'MetaPVA from the data'}.",
        _rule_for_gaps(used) * is_total,
        *(_all_sites(used) if used.course else ()),
        "Counts were scaled to each site's mean effort."
        * ("effort" in project.require_counts().layers),
        "Unknown wild fractions or catch rates, where needed, were interpolated and taken as exact."
        * (options.total == "fill-gaps"),
        f"The analyst excluded {phrases.listing(options.excluded, 30)}." * bool(options.excluded),
        "Where a log was needed, a zero was "
        + ("treated as missing." if zero is None else f"replaced by {zero:g}.")
        if zero or not used.course
        else "",
        measures["index" if used.is_index else options.measure],
        "Today's size is the living population that they imply (McClure et al. 2003)."
        * (used.living_size is not None and project.risk.size is None),
        "Catch was added back, to give the run before harvest." * options.before_harvest,
        _hatchery(project),
        generation_sentence(project),
    )


def generation_sentence(project: Project) -> str:
    try:
        generation = find_generation(project.counts, project.series)
    except InputError:
        return ""
    return f"The generation time is {generation.years:.3g} years, {generation.origin}."


def growth(project: Project) -> Method:
    options = project.estimate
    how = options.estimator.methods_text(project_series(project).trimmed(), options)
    return paragraph(
        "Growth",
        "The log of the population's size was taken to be a random walk, whose yearly steps have "
        "mean μ and variance σ².",
        how,
        "The long-term growth rate is λ = exp(μ).",
        f"The level of the intervals is {phrases.percent(options.level)}.",
    )


def hatchery_range(project: Project) -> Method:
    return paragraph(
        "Hatchery fish",
        "How well hatchery fish breed in the wild is rarely known, so the growth of the wild fish "
        "was estimated afresh under each assumption in its table (McClure et al. 2003, eq. 10).",
    )


def other_methods(project: Project) -> Method:
    return paragraph(
        "Other estimates of growth",
        "The same series was put through every other method that it allows, including those of "
        "Dennis et al. (1991), Holmes & Semmens (2004) and NWFSC (2004). These are for comparison; "
        "no other result rests on them.",
    )


def each_site(project: Project) -> Method:
    return paragraph(
        "Sites one by one",
        "Each site was analysed alone, by the method and with the corrections chosen for the "
        "series. A site with too few counts is listed with the reason.",
    )


def periods(project: Project) -> Method:
    year = project.trends.change_year
    return paragraph(
        "Periods",
        "Growth was estimated afresh in each window of years. Windows overlap, so they are not "
        f"independent evidence. The periods before and from {year or 'the middle year'} were "
        "compared by Welch's t.",
    )


def diagnostics(project: Project) -> Method:
    return paragraph(
        "Diagnostics",
        "Residuals are one-step forecast errors, scaled to unit variance. Each statistic was "
        "ranked among those of series simulated from the fitted model, with the same gaps.",
        "Filled values were taken as counts." * is_filled(project_series(project)),
        "Density dependence was measured by the likelihood ratio of Dennis & Taper (1994), with "
        "counting error added unless the Dennis method was chosen.",
        "That ratio was ranked among simulated salmon instead, whose broods overlap."
        * (project.series.measure == "spawners"),
        "The checks have little power against density dependence, which can pass for counting "
        "error.",
    )


def status_review(project: Project) -> Method:
    return paragraph(
        "Status review",
        "Geometric means are of the counts in five-year periods. Each one's interval is centred on "
        "it, and holds the state-space interval of the true mean. A 15-year trend is the slope "
        "of a site's smoothed log sizes under the state-space model; its interval is for what "
        "happened in those years, not for the long term.",
    )


def populations(project: Project) -> Method:
    fit = project.fit
    return paragraph(
        "Several populations",
        f"A multivariate state-space model (Hinrichsen 2009) was fitted to the sites' log counts "
        f"by {LIKELIHOODS[fit.likelihood]}, with these choices: {fit.describe()}.",
        "Where there were too many sites, the best counted were used." * fit.best_counted,
        f"The table of estimates has percentile limits from {fit.refits:,} parametric bootstrap "
        "refits."
        if fit.bootstrap
        else f"The table of estimates has limits from {DRAWS:,} draws of the parameters.",
    )


def model_choice(project: Project) -> Method:
    return paragraph(
        "Choice of model",
        "Multivariate state-space models (Hinrichsen 2009) were fitted to the same counts and "
        "ranked by AICc. Models that the counts cannot identify were skipped.",
    )


def _all_sites(used: Series) -> Iterator[str]:
    several = len(used.sites) > 1
    parts = "a course shared by all sites, a course of its own, " if several else "a course, "
    yield (
        f"The log of each count plus half an animal was taken to be the site's level, {parts}and "
        "an error. Courses were sums of a bending trend, a random walk, and swings that pass "
        "(Harvey 1989), with lognormal priors on their sizes. Small counts, and counts far from "
        "their neighbours, were given larger errors."
    )
    if used.table and "log_error" in used.table.layers:
        yield "Stated errors were added to those."
    if several and used.options.indices:
        yield "The sites are indices of one population, whose course is the shared one."
    elif several:
        yield (
            f"The total was summed within each draw of the whole table. μ and σ² were pooled over "
            f"{ALL_SITES_VERSIONS} draws of the blanks, with the real counts kept."
        )
    yield (
        "Changes are of the true total, between years in which enough of it was counted. They are "
        "posterior medians, with central intervals."
    )


def _rule_for_gaps(used: Series) -> str:
    if used.options.total == "fill-gaps" and not is_filled(used):
        return "No count was filled from a model."
    return "" if used.course else TOTALS[used.options.total]


def _hatchery(project: Project) -> str:
    success = project.series.hatchery_effectiveness
    if success is None:
        return "No correction was made for hatchery or released animals."
    if success == 0:
        return "Only wild spawners were counted: hatchery fish were assumed to leave no young."
    return (
        f"Hatchery fish were assumed to breed {phrases.percent(success)} as well as wild fish, and "
        "μ was corrected for their young (McClure et al. 2003, eq. 10). The correction was treated "
        "as exact."
    )
