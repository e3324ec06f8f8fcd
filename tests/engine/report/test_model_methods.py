from metapva_engine.analyses.actions.methods_text import budget
from metapva_engine.analyses.model.methods_text import scenarios
from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.presets import river
from metapva_engine.model.scenarios import Scenarios
from metapva_engine.model.settings import Catastrophes
from metapva_engine.project.project import Project


def test_a_scenario_without_the_models_catastrophes_is_not_called_the_same():
    patches = Patches.named(["A"])
    stormy = Model(patches=patches, catastrophes=Catastrophes(regional_chance=0.1))
    kept = Scenarios().keeping("Calm", Model(patches=patches))
    text = scenarios(Project(model=stormy, scenarios=kept)).text
    assert (
        "In “Calm”, this does not hold: A regional catastrophe has a yearly chance of 10%" in text
    )


def test_a_budget_under_degradation_says_which_rate_it_goes_by():
    assert "λ over 50 years of degradation" in budget(Project(model=river(2, 1))).text
    assert "degrad" not in budget(Project(model=river(1, 1))).text
