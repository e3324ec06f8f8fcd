from dataclasses import replace

import pytest

from metapva_engine.estimation.priors import SupportOptions
from metapva_engine.estimation.typed import TypedEstimate
from metapva_engine.notices import InputError
from metapva_engine.project.project import Project
from metapva_engine.project.risk.support import compare_support
from metapva_engine.risk.options import RiskOptions


def test_a_remedy_from_the_comparison_of_priors_keeps_the_chosen_prior():
    options = RiskOptions(kind="count", support=SupportOptions(method="bootstrap"))
    with pytest.raises(InputError) as refusal:
        compare_support(Project(typed=TypedEstimate(in_use=True), risk=options))
    assert refusal.value.remedies[0].settings == replace(options, kind="decline")
