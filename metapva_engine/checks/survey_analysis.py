"""The all-sites model's verdict on many simulated surveys at once.

It has that model's parts and priors, with all sites alike. The SDs are integrated out over one
sample of them, which is drawn about where the posteriors of such surveys lie.
"""

import numpy as np
from scipy import special

from metapva_engine.arrays import Floats
from metapva_engine.checks.surveys import KINDS, PLACES, SHARED, Block, Layout, Surveys
from metapva_engine.estimation.all_sites import parts
from metapva_engine.progress import report_progress

SETS, MOST_STEPS, SETTLED = 160, 30, 0.05
# With this many contrasts the sites' own SDs are taken as known, or few sets would fit a survey.
KNOWN_FROM = 100
_EVENLY = (np.arange(SETS // 2)[:, None] + 0.5) / (SETS // 2)


class Analysis:
    """Arrays have a row for each set of SDs."""

    def __init__(self, layout: Layout, rng: np.random.Generator) -> None:
        cells = np.ones((min(len(layout.population.shares), 2), 1))
        counts = parts.LogCounts(cells, cells > 0, cells, layout.population.are_indices)
        usual, spread = (each[PLACES] for each in counts.prior())
        centre, information = _typical(layout, usual, spread)
        contrasts = sum(block.count * len(block.gaps) for block in layout.blocks[1:])
        drawn = SHARED if contrasts >= KNOWN_FROM else slice(KINDS)
        # What the counts tell varies from survey to survey by as much as it leaves in doubt.
        doubt = np.linalg.inv(information[drawn, drawn])
        root = np.linalg.cholesky(2 * doubt - doubt @ np.diag(spread[drawn] ** -2) @ doubt)
        scores = special.ndtri(rng.permuted(np.tile(_EVENLY, KINDS), axis=0))[:, drawn]
        scores, log_sds = np.vstack([scores, -scores]), np.tile(centre, (SETS, 1))
        log_sds[:, drawn] += scores @ root.T
        variances, trend = np.exp(2 * log_sds), parts.STEADY_TREND**2 * layout.span
        self._log_weights = ((scores**2).sum(1) - (((log_sds - usual) / spread) ** 2).sum(1)) / 2
        unexplained = variances @ layout.change_shapes + trend * layout.span
        self._gaps, self._precisions, self._gains = layout.blocks[0].gaps, [], []
        for block in layout.blocks:
            report_progress()
            covariances = _covariances(block, variances)
            links = variances @ block.links + trend * block.gaps
            self._precisions.append(np.linalg.inv(covariances))
            self._gains.append((self._precisions[-1] @ links[..., None])[..., 0])
            self._log_weights -= block.count * np.linalg.slogdet(covariances)[1] / 2
            unexplained -= np.sum(self._gains[-1] * links, axis=1)
        self._errors = np.sqrt(np.maximum(unexplained, 1e-12))

    def support_for_decline(self, surveys: Surveys, trends: Floats) -> Floats:
        """The posterior chance that the total fell, for each row of trends added to the surveys."""
        squares, changes = np.zeros((2, len(surveys.true_change), SETS))
        blocks = zip(surveys.first, surveys.scatter, self._precisions, self._gains, strict=True)
        for first, scatter, precisions, gains in blocks:
            products = first[:, :, None] * first[:, None] + (0 if scatter is None else scatter)
            squares += products.reshape(len(first), -1) @ precisions.reshape(SETS, -1).T
            changes += first @ gains.T
        pulls, added = self._precisions[0] @ self._gaps, trends[..., None]
        squares = (
            squares + 2 * added * (surveys.first[0] @ pulls.T) + added**2 * (pulls @ self._gaps)
        )
        changes = changes + added * (self._gains[0] @ self._gaps)
        weights = special.softmax(self._log_weights - squares / 2, axis=-1)
        return np.asarray(np.average(special.ndtr(-changes / self._errors), -1, weights))


def _covariances(block: Block, variances: Floats) -> Floats:
    steady = parts.STEADY_TREND * block.gaps
    return np.tensordot(variances, block.shapes, 1) + np.outer(steady, steady)


def _typical(layout: Layout, usual: Floats, spread: Floats) -> tuple[Floats, Floats]:
    """The log SDs that an average survey makes likeliest, and their information."""
    truths = [np.tensordot(layout.variances, block.shapes, 1) for block in layout.blocks]
    log_sds = usual
    for _ in range(MOST_STEPS):
        variances = np.exp(2 * log_sds)
        slope, information = (usual - log_sds) / spread**2, np.diag(spread**-2)
        for block, truth in zip(layout.blocks, truths, strict=True):
            precision = np.linalg.inv(_covariances(block, variances))
            shares = variances[:, None, None] * (precision @ block.shapes)
            excess = precision @ truth - np.eye(len(truth))
            slope = slope + block.count * np.einsum("kij,ji->k", shares, excess)
            information = information + 2 * block.count * np.tensordot(
                shares, shares.mT, ((1, 2),) * 2
            )
        # This curvature of the log scale is kept only where it steadies the step.
        step = np.linalg.solve(information + np.diag(np.abs(slope)), slope)
        log_sds = log_sds + step / max(np.abs(step).max(), 1)
        if step @ information @ step < SETTLED**2:
            break
    return log_sds, information
