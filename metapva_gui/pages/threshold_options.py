"""What counts as being at risk, shared between pages."""

from dataclasses import replace

from metapva_engine.data.layers import LARGEST_COUNT
from metapva_engine.risk.options import LONGEST_HORIZON, ThresholdKind
from metapva_gui.widgets.form import OptionForm

THRESHOLD_KINDS: dict[ThresholdKind, str] = {"decline": "Decline from today", "count": "A count"}


def add_threshold_options(form: OptionForm) -> None:
    form.choice(
        "Threshold",
        "Use a decline for index counts, such as redds. A count needs the true number of animals.",
        THRESHOLD_KINDS,
        get=lambda p: p.risk.kind,
        put=lambda p, kind: replace(p.risk, kind=kind),
    )
    with form.when(lambda p: p.risk.kind == "decline"):
        form.percent(
            "Decline",
            "The share of today's population that would be lost. Deeper declines are less likely.",
            (0.0001, 0.9999),
            get=lambda p: p.risk.decline,
            put=lambda p, decline: replace(p.risk, decline=decline),
        )
    with form.when(lambda p: p.risk.kind == "count"):
        form.number(
            "Falls to",
            "The size at which the population is as good as lost. Higher means more risk.",
            (0.01, LARGEST_COUNT),
            get=lambda p: p.risk.threshold,
            put=lambda p, threshold: replace(p.risk, threshold=threshold),
            step=10,
        )
    form.integer(
        "Within",
        "How far ahead to look. Risk and its uncertainty both grow with time.",
        (0, LONGEST_HORIZON),
        get=lambda p: p.risk.horizon,
        put=lambda p, horizon: replace(p.risk, horizon=horizon),
        suffix=" years",
    )
