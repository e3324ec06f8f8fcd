"""The table of estimators. The window, the commands, the checks and the report all read it."""

from metapva_engine.estimation.estimators.dennis import Dennis
from metapva_engine.estimation.estimators.estimator import Estimator
from metapva_engine.estimation.estimators.running_sum import RunningSum
from metapva_engine.estimation.estimators.state_space import StateSpace

ESTIMATORS: dict[str, Estimator] = {
    each.key: each for each in (StateSpace(), Dennis(), RunningSum())
}


def estimator_named(name: str) -> Estimator | None:
    """The one that made an estimate, from its `method`. A typed-in estimate has none."""
    return next((each for each in ESTIMATORS.values() if each.name == name), None)
