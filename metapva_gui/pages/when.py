"""When a tab's section is offered for the report, and when it starts ticked."""

from dataclasses import replace

from metapva_engine.analyses.growth.trend import known_generation_time
from metapva_engine.data.choice import groups_of, units_of
from metapva_engine.data.corrections import has_wild_fractions
from metapva_engine.data.series import SeriesOptions
from metapva_engine.project.project import Project

# With more sites or patches than this, their own tables start unticked.
FEW_SITES, SOME_SITES = 8, 60


def always(project: Project) -> bool:
    return True


def never(project: Project) -> bool:
    return False


def has_counts(project: Project) -> bool:
    return project.counts is not None


def site_count(project: Project) -> int:
    return len(project.counts.sites) if project.counts else 0


def has_sites(project: Project) -> bool:
    return site_count(project) > 1


def few_counts_unseen(project: Project) -> bool:
    """The counts of a lone site are already printed, as the series, unless options change it."""
    return site_count(project) <= FEW_SITES and (
        has_sites(project) or replace(project.series, total=SeriesOptions.total) != SeriesOptions()
    )


def some_sites(project: Project) -> bool:
    return site_count(project) <= SOME_SITES


def has_hatchery(project: Project) -> bool:
    return project.counts is not None and has_wild_fractions(project.counts)


def has_layers(project: Project) -> bool:
    return project.counts is not None and bool({*project.counts.layers} - {"counts", "age_shares"})


def has_estimate(project: Project) -> bool:
    return has_counts(project) or project.typed.in_use


def has_site_risks(project: Project) -> bool:
    return has_sites(project) and not project.typed.in_use


def has_priors(project: Project) -> bool:
    return project.typed.in_use or (has_counts(project) and project.estimate.estimator.has_priors)


def has_plans(project: Project) -> bool:
    return has_estimate(project) and bool(project.actions.actions)


def has_choices(project: Project) -> bool:
    return has_plans(project) or (has_estimate(project) and bool(project.actions.judgements))


def has_recovery_target(project: Project) -> bool:
    return project.criteria.recovery_target is not None


def has_model(project: Project) -> bool:
    return project.model is not None


def has_life_cycle(project: Project) -> bool:
    return bool(project.model and project.model.life_cycle)


def has_anything(project: Project) -> bool:
    return has_estimate(project) or has_model(project)


def some_patches(project: Project) -> bool:
    return project.model is not None and len(project.model.patches) <= SOME_SITES


def has_groups(project: Project) -> bool:
    return project.model is not None and any(project.model.patches.groups)


def has_scenarios(project: Project) -> bool:
    return has_model(project) and bool(project.scenarios.kept)


def has_all_sites(project: Project) -> bool:
    return has_counts(project) and project.series.total == "all-sites"


def has_status(project: Project) -> bool:
    return has_all_sites(project) and has_sites(project) and not project.series.indices


def has_red_list(project: Project) -> bool:
    return has_all_sites(project) and known_generation_time(project) is not None


def has_few_rows(project: Project) -> bool:
    """Whether the status table is of units or groups, or else of no more than some sites."""
    table = project.counts
    return some_sites(project) or bool(table and (units_of(table) or groups_of(table)))
