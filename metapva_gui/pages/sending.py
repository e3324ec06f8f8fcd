"""The button that takes a change in λ to the Plans tab, shared between pages."""

from operator import attrgetter
from typing import Any

from metapva_engine.analyses.sensitivity.intervention import Proposal
from metapva_engine.project.project import Project
from metapva_engine.risk.action_options import ActionOptions, with_growth_plan
from metapva_gui.computation import Analysis
from metapva_gui.widgets.form import OptionForm


def add_sending_button(form: OptionForm, label: str, analysis: Analysis[Any]) -> None:
    """For an analysis whose results have a `proposal`."""

    def send(result: Any) -> None:
        form.commit(sender, lambda project: add(project, result.proposal))

    def add(project: Project, plan: Proposal) -> ActionOptions:
        """A change too large for a plan is refused before the page turns."""
        actions = with_growth_plan(project.actions, plan.name, plan.change_in_mu)
        form.workspace.place_requested.emit("actions/plans")
        return actions

    tip = "Adds this change in λ as a plan, to weigh against others."
    sender = form.result_button(label, tip, analysis, send, attrgetter("proposal"))
