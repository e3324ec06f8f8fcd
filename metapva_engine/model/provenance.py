"""What a model keeps of the counts or the file that it was made from."""

from dataclasses import dataclass

from metapva_engine.arrays import ArrayRecord, Floats
from metapva_engine.notices import InputError


@dataclass(frozen=True, eq=False, kw_only=True)
class EstimateErrors(ArrayRecord):
    """Equally likely errors of the estimate: what to add to μ, and what to multiply σ by."""

    mu: Floats
    sigma: Floats

    def __post_init__(self) -> None:
        super().__post_init__()
        is_sound = self.mu.ndim == 1 and self.mu.size and self.mu.shape == self.sigma.shape
        if not (is_sound and (abs(self.mu) <= 10).all() and (abs(self.sigma - 50) <= 50).all()):
            raise InputError("The estimate's errors are damaged. Build the model again.")


@dataclass(frozen=True, eq=False, kw_only=True)
class StoredResults(ArrayRecord):
    """RAMAS's own run: the total's `mean` and `sd` from year 1, and each replicate's minimum."""

    mean: Floats
    sd: Floats
    minima: Floats

    def __post_init__(self) -> None:
        super().__post_init__()
        parts = (self.mean, self.sd, self.minima)
        is_sound = all(each.ndim == 1 and each.size and (each >= 0).all() for each in parts)
        if not is_sound or self.mean.shape != self.sd.shape:
            raise InputError("RAMAS's stored results are damaged. Open its file again.")

    def risk(self, threshold: float) -> float:
        return float((self.minima <= threshold).mean())


@dataclass(frozen=True, kw_only=True)
class RamasSource:
    """What the file uses that is `left_out`, or is followed by a rule that is `untested`."""

    left_out: tuple[str, ...] = ()
    untested: tuple[str, ...] = ()
    results: StoredResults | None = None

    @property
    def unsupported(self) -> tuple[str, ...]:
        left_out = (f"Left out: {each}." for each in self.left_out)
        return (*left_out, *(f"Not tested against RAMAS: {each}." for each in self.untested))
