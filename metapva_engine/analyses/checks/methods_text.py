"""How the simulation studies were set up."""

from metapva_engine import phrases
from metapva_engine.checks.diffusion import GOOD_RATIO, JUDGED_YEAR
from metapva_engine.estimation.diagnostics import SIMULATIONS
from metapva_engine.findings import Method, paragraph
from metapva_engine.project.project import Project


def estimators(project: Project) -> Method:
    study = project.checks.estimators
    truth = {
        "random-walk": "a random walk",
        "model": "the model of patches",
        "salmon": f"salmon with ages, of whose young crowding kills "
        f"{phrases.percent(study.crowding)} at the starting size",
    }[study.truth]
    entered = {
        "μ": study.mu,
        "σ²": study.sigma2,
        "the variance of counting error": study.error_variance,
        "the link between successive years": study.autocorrelation,
        "the number of years": study.years,
    }
    given = [f"{name} as {value:g}" for name, value in entered.items() if value is not None]
    return paragraph(
        "Study of the estimators",
        f"{study.replicates:,} series of counts were simulated from {truth}. Each method was "
        "applied to each, and its estimates and intervals were set against the known truth.",
        f"The analyst entered {phrases.listing(given)}; the rest of the truth follows the project."
        if given
        else "The truth follows the project.",
    )


def diffusion(project: Project) -> Method:
    study = project.checks.diffusion
    return paragraph(
        "Study of the diffusion approximation",
        f"From each of {study.starts} starts, {study.replicates:,} futures of the model, without "
        f"its extras, were run for {study.horizon:,} years. "
        "Under the approximation, the log change in the total is normal, with a mean and variance "
        "in proportion to time (Holmes & Semmens 2004).",
        f"It was judged to hold if, after {JUDGED_YEAR} years, the standard deviation of that "
        f"change between starts was under {GOOD_RATIO} of that within them.",
    )


def synchrony(project: Project) -> Method:
    study = project.checks.synchrony
    return paragraph(
        "Study of fitting sites together",
        f"Data sets like the counts at up to {study.most_sites} of the best-counted sites were "
        f"simulated {study.replicates:,} times and fitted again, to see how well the truth is "
        "recovered (Hinrichsen 2009). Each form of good and bad years was fitted from one start, "
        "and the form with the lowest AICc was scored.",
    )


def hindcast(project: Project) -> Method:
    return paragraph(
        "Predicting the past",
        "The first half of each series was used to predict the second (NWFSC 2004). Trends were "
        "compared by Welch's test, and a decline counts as seen when the mean of four successive "
        "counts reaches the threshold. The number of declines counts against the method only if "
        "the series' ranks among their own forecasts bear it out. The intervals allow roughly for "
        "sites that move together.",
    )


def density(project: Project) -> Method:
    return paragraph(
        "Density dependence",
        "With ages, the evidence is the lead in AICc of the best constant, Ricker or hockey-stick "
        "curve of recruitment over a proportional one. Without, it is the likelihood ratio of "
        "Dennis & Taper (1994), with counting error added unless the Dennis method was chosen.",
        f"It was ranked among {SIMULATIONS:,} like series with no density dependence: salmon if "
        "the counts have ages or are of spawners, and otherwise random walks.",
        "Weber's curve, a Ricker curve that is stretched in each later period (NWFSC 2004), is "
        "ranked with the others but is no part of that evidence.",
        f"The test's power was measured on {project.checks.density.replicates:,} like series in "
        "which crowding kills half of the young, or in which each year takes back half of the log "
        "size's distance from its mean.",
    )
