"""Checks: can I trust this answer?"""

from functools import partial

from metapva_engine.analyses.checks import methods_text as checked
from metapva_engine.analyses.checks import needs
from metapva_engine.analyses.checks.density import density_inputs, study_density
from metapva_engine.analyses.checks.diffusion import check_diffusion, diffusion_inputs
from metapva_engine.analyses.checks.estimators import (
    EstimatorCheck,
    check_estimators,
    estimator_inputs,
)
from metapva_engine.analyses.checks.hindcast import check_hindcast, hindcast_inputs
from metapva_engine.analyses.checks.synchrony import check_synchrony, synchrony_inputs
from metapva_engine.analyses.checks.track_record import (
    check_track_record,
    track_record_inputs,
    track_record_method,
)
from metapva_engine.analyses.growth import methods_text as counted
from metapva_engine.analyses.model import methods_text as modelled
from metapva_gui.computation import Analysis
from metapva_gui.pages import when
from metapva_gui.pages.checks import options
from metapva_gui.pages.checks.plots import diffusion, estimators
from metapva_gui.pages.checks.plots.density import ChanceEvidencePlot, CrowdingPlot
from metapva_gui.pages.checks.plots.hindcast import DeclinesPlot, HalvesPlot, PeriodsPlot
from metapva_gui.pages.checks.plots.synchrony import RecoveredCorrelationPlot
from metapva_gui.pages.checks.plots.track_record import ContinuingRecordPlot, FadingRecordPlot
from metapva_gui.pages.page import ITS_TABLE, Figure, InReport, Page, Tab

RUN = "Run the study"
ESTIMATORS = Analysis[EstimatorCheck](check_estimators, estimator_inputs, RUN)

PAGE = Page(
    key="checks",
    title="Checks",
    analysis=Analysis(needs.analyse_readiness, needs.readiness_inputs),
    options=options.add_shared_options,
    first_tab=lambda p: "checks/track-record" if p.counts else "checks/estimators",
    tabs=(
        Tab(
            "checks/track-record",
            "Track record",
            Analysis(check_track_record, track_record_inputs),
            ((Figure(ContinuingRecordPlot), Figure(FadingRecordPlot)), (ITS_TABLE,)),
            options.add_track_record_options,
            require=partial(needs.require, needs.lacks_counts),
            report=(
                InReport(
                    "Track record",
                    when.has_counts,
                    lambda p: p.risk.is_averaged,
                    methods=(counted.series, track_record_method),
                ),
            ),
        ),
        Tab(
            "checks/estimators",
            "Estimators",
            ESTIMATORS,
            (
                (ITS_TABLE,),
                (
                    Figure(estimators.GrowthEstimatesPlot),
                    Figure(estimators.VarianceEstimatesPlot),
                    Figure(estimators.RiskEstimatesPlot),
                ),
            ),
            options.add_estimator_options,
            widths=(3, 2),
            require=partial(needs.require, needs.lacks_truth),
            question="Which estimator suits counts like mine?",
            report=(
                InReport(
                    "How good are the estimators?", when.has_anything, methods=(checked.estimators,)
                ),
            ),
        ),
        Tab(
            "checks/more-years",
            "More years",
            ESTIMATORS,
            (
                (Figure(estimators.GrowthErrorPlot), Figure(estimators.GrowthHeldPlot)),
                (Figure(estimators.VarianceErrorPlot), Figure(estimators.VarianceHeldPlot)),
                (Figure(estimators.RiskErrorPlot), Figure(estimators.RiskHeldPlot)),
            ),
            options.add_estimator_options,
            require=partial(needs.require, needs.lacks_truth),
            question="Would more years of counts help?",
            report=(
                InReport(
                    "Would more years help?", when.has_anything, methods=(checked.estimators,)
                ),
            ),
        ),
        Tab(
            "checks/diffusion",
            "Diffusion",
            Analysis(check_diffusion, diffusion_inputs, RUN),
            (
                (Figure(diffusion.GrowthByHorizonPlot), Figure(diffusion.NormalityByHorizonPlot)),
                (Figure(diffusion.VarianceByHorizonPlot), Figure(diffusion.SettlingPlot)),
            ),
            options.add_diffusion_options,
            require=partial(needs.require, needs.lacks_model),
            question="Does my model's total wander as Risk assumes?",
            report=(
                InReport(
                    "Does diffusion fit the model?",
                    when.has_model,
                    methods=(modelled.model, checked.diffusion),
                ),
            ),
        ),
        Tab(
            "checks/moving-together",
            "Moving together",
            Analysis(check_synchrony, synchrony_inputs, RUN),
            ((ITS_TABLE, Figure(RecoveredCorrelationPlot)),),
            options.add_synchrony_options,
            require=partial(needs.require, needs.lacks_sites),
            question="Can these counts tell how sites move together?",
            report=(
                InReport("Do sites move together?", when.has_sites, methods=(checked.synchrony,)),
            ),
        ),
        Tab(
            "checks/predicting-the-past",
            "Predicting the past",
            Analysis(check_hindcast, hindcast_inputs, RUN),
            (
                (Figure(DeclinesPlot), ITS_TABLE),
                (Figure(HalvesPlot), Figure(PeriodsPlot)),
            ),
            options.add_hindcast_options,
            widths=(5, 3),
            require=partial(needs.require, needs.lacks_counts),
            question="Would each site's first half have foretold its second?",
            report=(InReport("Predicting the past", when.has_counts, methods=(checked.hindcast,)),),
        ),
        Tab(
            "checks/density-dependence",
            "Density dependence",
            Analysis(study_density, density_inputs, RUN),
            ((Figure(CrowdingPlot),), (ITS_TABLE, Figure(ChanceEvidencePlot))),
            options.add_density_options,
            require=partial(needs.require, needs.lacks_counts),
            question="Does growth slow when numbers are high?",
            report=(
                InReport(
                    "Density dependence", when.has_counts, methods=(counted.series, checked.density)
                ),
            ),
        ),
    ),
)
