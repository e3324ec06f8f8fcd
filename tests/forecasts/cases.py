"""Real series, cut into the counts that a forecast sees and the counts that follow."""

import csv
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from tests.reference import shared_file

MOST_IN_A_STUDY = 12
MOST_BLANK = 0.2
AHEAD = np.array([5.0, 10.0, 20.0])
FOLDS = 5


@dataclass(frozen=True)
class RealSeries:
    study: str
    kind: str
    counts: np.ndarray


@dataclass(frozen=True)
class Case:
    """`later` has the log count in each year after `counts`, or NaN."""

    study: str
    kind: str
    counts: np.ndarray
    later: np.ndarray

    def outcomes(self, ahead=AHEAD):
        return self.later[ahead.astype(int) - 1]


def real_series():
    found = defaultdict(dict)
    for name in ("gpdd.csv", "salmon.csv"):
        with shared_file(f"hindcast/{name}").open(encoding="utf-8") as file:
            for row in csv.DictReader(file):
                key = row["study"], row["class"], row["unit"], row["site"]
                found[key][int(row["year"])] = float(row["count"])
    return [
        RealSeries(*key[:2], np.array([at.get(y, np.nan) for y in range(min(at), max(at) + 1)]))
        for key, at in found.items()
    ]


def cut(series, start, length):
    """None if the counts seen have a zero or many blanks, or if nothing follows to score."""
    seen, rest = series.counts[start : start + length], series.counts[start + length :]
    if not len(rest) or (seen == 0).any() or np.isnan(seen).mean() > MOST_BLANK:
        return None
    later = np.full(int(AHEAD[-1]), np.nan)
    later[: len(rest)] = np.log(np.where(rest == 0, np.nanmin(seen) / 10, rest))[: len(later)]
    case = Case(series.study, series.kind, seen, later)
    return case if np.isfinite(case.outcomes()).any() else None


def scored_cases(everything, length):
    """The first years of up to 12 series from each study, so that no study rules."""
    taken, cases = Counter(), []
    for series in everything:
        taken[series.study] += 1
        if taken[series.study] <= MOST_IN_A_STUDY and (case := cut(series, 0, length)):
            cases.append(case)
    return cases


def fold_of(everything):
    """A fold for each study. They are dealt out by kind, so each fold has some of each."""
    studies = sorted({each.study: each.kind for each in everything}.items(), key=lambda x: x[::-1])
    return {study: index % FOLDS for index, (study, _) in enumerate(studies)}
