"""A square matrix kept as a sparse part plus one of rank one, so that using it costs O(patches)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from metapva_engine.arrays import Floats, Integers

# For so few patches, a dense product is quicker than a sparse one.
MOST_IN_FULL = 64


@dataclass(frozen=True)
class Flow:
    """The share that goes from patch j to patch i is `local[i, j] + receive[i] * send[j]`.

    `local` is a scipy CSR array, or a plain one, with no second part, where dispersal is dense.
    """

    local: Any
    receive: Floats
    send: Floats

    @classmethod
    def of_links(
        cls,
        origins: Integers,
        destinations: Integers,
        shares: Floats,
        receive: Floats,
        send: Floats,
    ) -> "Flow":
        """Shares of repeated links add up."""
        from scipy import sparse

        local = sparse.csr_array((shares, (destinations, origins)), shape=(len(send), len(send)))
        local.eliminate_zeros()
        return cls(local, receive, send)

    @classmethod
    def of_matrix(cls, matrix: Floats) -> "Flow":
        """From a matrix with a row for each origin."""
        return cls(matrix.T, np.zeros(len(matrix)), np.zeros(len(matrix)))

    def __call__(self, sizes: Floats) -> Floats:
        """The product with a row for each patch and a column for each replicate."""
        if self._in_full is not None:
            return np.asarray(np.dot(self._in_full, sizes))
        moved: Floats = self.local @ sizes if self._only_own is None else self._only_own * sizes
        if self._pooled:
            pool = np.dot(self.send, sizes)
            moved += pool if self._even else self.receive[:, None] * pool
        return moved

    def transposed(self) -> "Flow":
        local = self.local.T
        return Flow(local if self._is_dense else local.tocsr(), self.send, self.receive)

    def scaled(self, by_origin: Floats, *, staying: Floats) -> "Flow":
        """Each origin's shares multiplied, and then `staying` added to what it keeps."""
        from scipy import sparse

        if self._is_dense:
            local = self.local * by_origin
            local[np.diag_indices(len(local))] += staying
        else:
            local = (
                self.local @ sparse.diags_array(by_origin) + sparse.diags_array(staying)
            ).tocsr()
        return Flow(local, self.receive, self.send * by_origin)

    def diagonal(self) -> Floats:
        return np.asarray(self.local.diagonal() + self.receive * self.send)

    def matrix(self) -> Floats:
        """In full, with a row for each origin."""
        local = self.local if self._is_dense else self.local.toarray()
        return np.asarray(local.T + np.outer(self.send, self.receive))

    @property
    def subtracts(self) -> bool:
        """Whether the sparse part takes anything away."""
        return bool(self.local.min() < 0)

    @property
    def _is_dense(self) -> bool:
        return isinstance(self.local, np.ndarray)

    @cached_property
    def _in_full(self) -> Floats | None:
        if self._is_dense:
            return np.asarray(self.local)
        few = len(self.send) <= MOST_IN_FULL
        return self.matrix().T if few and self._only_own is None else None

    @cached_property
    def _only_own(self) -> Floats | None:
        """The sparse part as a column, if it links no patch to another."""
        own = self.local.diagonal()
        return own[:, None] if np.count_nonzero(own) == self.local.count_nonzero() else None

    @cached_property
    def _pooled(self) -> bool:
        return bool(self.send.any() and self.receive.any())

    @cached_property
    def _even(self) -> bool:
        return bool((self.receive == 1).all())
