"""What a population's total has done, as the all-sites model sees it."""

from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import ArrayRecord, Flags, Floats, Integers


@dataclass(frozen=True, eq=False)
class Course(ArrayRecord):
    """`true` and `counted` have an equally likely row for each draw, and a column for each year.

    The true total is free of counting error, and of the cycles and flukes that sites share. The
    counted total keeps each real count, and estimates only the blanks. `site_sizes` are typical
    true sizes, and `site_counts` the counts with typical values in the blanks. `share_counted` is
    the part of the total at the sites that were counted; the years in which it is too little are
    not `solid`. The `discounted` counts lie so far from their neighbours that they weigh less.
    """

    first_year: int
    true: Floats
    counted: Floats
    site_sizes: Floats
    site_counts: Floats
    share_counted: Floats
    solid: Flags
    discounted: Flags

    @property
    def years(self) -> Integers:
        return np.arange(self.first_year, self.first_year + len(self.solid))

    @property
    def solid_years(self) -> Integers:
        return self.years[self.solid]

    def sizes_in(self, year: int) -> Floats:
        return self.true[:, year - self.first_year]

    def log_changes(self, first: int, last: int) -> Floats:
        return np.log(self.sizes_in(last) / self.sizes_in(first))
