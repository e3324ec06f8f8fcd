"""The page's analyses. Those that need the model's elasticities share one run of them."""

from metapva_engine.project.density_check import check_density, check_families
from metapva_engine.project.density_ranking import density_inputs, map_density, rank_by_density
from metapva_engine.project.group_effects import group_effects
from metapva_engine.project.intervention import intervention_inputs, try_intervention
from metapva_engine.project.patch_effects import effect_inputs, map_effects
from metapva_engine.project.priorities import find_priorities, priority_inputs
from metapva_engine.project.risk_surface import map_risk, surface_inputs
from metapva_engine.project.spending import spend_budget, spending_inputs
from metapva_gui.computation import Analysis

PRIORITIES = Analysis(find_priorities, priority_inputs)
EFFECTS = Analysis(map_effects, lambda p: (effect_inputs(p), p.sensitivity.layer))
GROUPS = Analysis(group_effects, lambda p: (effect_inputs(p), p.estimate.level))
DENSITY = Analysis(rank_by_density, density_inputs)
SITES = Analysis(map_density, density_inputs)
CHECK = Analysis(check_density, effect_inputs)
FAMILIES = Analysis(
    check_families, lambda p: (p.sensitivity.landscapes, p.randomness), run_label="Run"
)
TRIAL = Analysis(try_intervention, intervention_inputs)
SPENDING = Analysis(spend_budget, spending_inputs)
SURFACE = Analysis(map_risk, surface_inputs)
