"""The table of outlooks. `RiskOptions.outlook` is a key of it."""

from metapva_engine.risk.outlooks.continuing import Continuing
from metapva_engine.risk.outlooks.fading import Fading
from metapva_engine.risk.outlooks.outlook import Outlook

OUTLOOKS: dict[str, type[Outlook]] = {Continuing.key: Continuing, Fading.key: Fading}
