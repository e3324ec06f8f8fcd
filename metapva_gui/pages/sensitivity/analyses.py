"""The page's analyses. Those that need the model's elasticities share one run of them."""

from metapva_engine.analyses.sensitivity.density_check import (
    DensityCheck,
    FamilyCheck,
    check_density,
    check_families,
)
from metapva_engine.analyses.sensitivity.density_ranking import (
    density_inputs,
    map_density,
    rank_by_density,
)
from metapva_engine.analyses.sensitivity.doubts import Doubts, doubt_inputs, rank_doubts
from metapva_engine.analyses.sensitivity.group_effects import GroupEffects, group_effects
from metapva_engine.analyses.sensitivity.intervention import (
    Trial,
    intervention_inputs,
    try_intervention,
)
from metapva_engine.analyses.sensitivity.patch_effects import EffectMap, effect_inputs, map_effects
from metapva_engine.analyses.sensitivity.priorities import (
    Priorities,
    find_priorities,
    priority_inputs,
)
from metapva_engine.analyses.sensitivity.rate_effects import RateEffects, rate_effects
from metapva_engine.analyses.sensitivity.risk_surface import RiskSurface, map_risk, surface_inputs
from metapva_gui.computation import Analysis

PRIORITIES = Analysis[Priorities](find_priorities, priority_inputs)
EFFECTS = Analysis[EffectMap](map_effects, lambda p: (effect_inputs(p), p.sensitivity.layer))
GROUPS = Analysis[GroupEffects](group_effects, effect_inputs)
RATES = Analysis[RateEffects](rate_effects, effect_inputs)
DOUBTS = Analysis[Doubts](rank_doubts, doubt_inputs)
DENSITY = Analysis(rank_by_density, density_inputs)
SITES = Analysis(map_density, density_inputs)
CHECK = Analysis[DensityCheck](check_density, effect_inputs)
FAMILIES = Analysis[FamilyCheck](
    check_families, lambda p: (p.sensitivity.landscapes, p.randomness), run_label="Run"
)
TRIAL = Analysis[Trial](try_intervention, intervention_inputs)
SURFACE = Analysis[RiskSurface](map_risk, surface_inputs)
