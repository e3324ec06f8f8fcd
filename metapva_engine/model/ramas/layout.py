"""The parts of a RAMAS Metapop file, as they stand in it."""

from dataclasses import dataclass

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.model.patches import MOST_DENSE_PATCHES
from metapva_engine.model.provenance import StoredResults
from metapva_engine.model.ramas.lines import Lines, Text
from metapva_engine.model.stages.life_cycle import LARGEST_RATE, MOST_STAGES
from metapva_engine.notices import InputError

HEADER_LINES = 44
FEWEST_COLUMNS = 25
SIGNATURE = "Metapopulation input file"


@dataclass(frozen=True)
class Links:
    """Between populations: a `matrix`, or else the parameters of a function of distance."""

    parameters: Floats
    matrix: Floats | None


@dataclass(frozen=True)
class Matrix:
    """`name` is the line above it, and `first_line` that of its first row."""

    name: Text
    first_line: int
    cells: Floats


@dataclass(frozen=True)
class Layout:
    """`header` and each of `populations` are numbered from 1, as RAMAS's lines and columns are.

    `blows` are each catastrophe's multipliers of rates and of numbers. `peaks` is the largest
    total that RAMAS stored for each year.
    """

    header: dict[int, Text]
    populations: list[dict[int, Text]]
    migration: Links
    correlation: Links
    means: list[Matrix]
    deviations: list[Matrix]
    survival_shares: Floats
    stage_dispersal: Floats
    blows: list[tuple[Floats, Floats]]
    starts: Floats
    stages: list[list[Text]]
    actions: list[Text]
    threshold: float
    has_results: bool
    results: StoredResults | None
    peaks: Floats | None


def read_layout(lines: Lines) -> Layout:
    if not lines.peek().has(SIGNATURE):
        raise lines.peek().fault(f"a RAMAS Metapop file begins with “{SIGNATURE}”.")
    header = {number: lines.next("its settings end") for number in range(1, HEADER_LINES + 1)}
    stages = header[10].field(0, None).whole("the number of stages", 1, MOST_STAGES)
    populations = _populations(lines)
    count = len(populations)
    migration, correlation = _migration(lines, count), _correlation(lines, count)
    means = _matrices(lines, "stage matrix", stages, skipped=3)
    deviations = _matrices(lines, "st.dev. matrix", stages, skipped=0)
    lines.heading("Constraints Matrix")
    shares = lines.matrix("the constraints matrix", stages, stages, high=1)
    dispersal = lines.row("the stages' relative dispersal", stages, high=1000)
    blows = [_blow(lines, number, stages) for number in (1, 2)]
    starts = lines.matrix("the initial abundances", count, stages, low=-1)
    details = [[lines.next("the stages end") for _ in range(5)] for _ in range(stages)]
    planned = lines.heading("pop mgmnt").field(0, None).whole("the number of actions")
    actions = [lines.next("the management actions end") for _ in range(planned)]
    threshold = lines.next("the thresholds").number("the extinction threshold")
    lines.next("the explosion threshold")
    lines.next("the end of the model")
    has_results = lines.peek().has("Simulation results")
    years = header[8].whole("the number of time steps")
    return Layout(
        *(header, populations, migration, correlation, means, deviations, shares, dispersal),
        *(blows, starts, details, actions, threshold, has_results),
        *(_results(lines, years) if has_results else (None, None)),
    )


def _populations(lines: Lines) -> list[dict[int, Text]]:
    populations = []
    while (line := lines.next("the heading “Migration”")).text.casefold() != "migration":
        fields = line.fields()
        fields = fields if fields[-1].text else fields[:-1]
        if len(fields) < FEWEST_COLUMNS:
            raise line.fault(
                f"a population needs {FEWEST_COLUMNS} values between commas, not {len(fields)}."
            )
        # Version 5.0 lacks the relative variation of fecundity and of survival.
        fields += [Text("1", line.line, line.file)] * 2
        populations.append(dict(enumerate(fields, 1)))
    if not 1 <= len(populations) <= MOST_DENSE_PATCHES:
        raise line.fault(f"there must be 1 to {MOST_DENSE_PATCHES:,} populations above this line.")
    return populations


def _migration(lines: Lines, count: int) -> Links:
    is_function = lines.next("the dispersal").flag("whether dispersal is a function")
    parameters = lines.row("the dispersal function", 4, low=-1e15)
    matrix = None if is_function else lines.matrix("the dispersal matrix", count, count, high=1)
    return Links(parameters, matrix)


def _correlation(lines: Lines, count: int) -> Links:
    lines.heading("Correlation")
    is_function = lines.next("the correlation").flag("whether correlation is a function")
    parameters = lines.row("the correlation function", 3, low=-1e15)
    if is_function:
        return Links(parameters, None)
    lower = np.zeros((count, count))
    for row in range(count):
        lower[row, : row + 1] = lines.row(f"row {row + 1} of the correlations", row + 1, -1, 1)
    return Links(parameters, lower + lower.T)


def _matrices(lines: Lines, kind: str, stages: int, *, skipped: int) -> list[Matrix]:
    heading = lines.heading(f"of {kind}")
    matrices = []
    for _ in range(heading.field(0, None).whole(f"the number of types of {kind}", 1)):
        name, *_ = (lines.next(f"the {kind} ends") for _ in range(1 + skipped))
        first = lines.read + 1
        cells = lines.matrix(f"the {kind}", stages, stages, high=LARGEST_RATE)
        matrices.append(Matrix(name, first, cells))
    return matrices


def _blow(lines: Lines, number: int, stages: int) -> tuple[Floats, Floats]:
    what = f"the multipliers of catastrophe {number}"
    return lines.matrix(what, stages, stages, high=LARGEST_RATE), lines.row(what, stages, high=1e9)


def _results(lines: Lines, years: int) -> tuple[StoredResults | None, Floats | None]:
    """Nothing if they do not fit, as in some old files. The model is whole without them."""
    try:
        lines.next("the results")
        replicates = lines.next("the results").field(0, None).whole("the replications", 1)
        lines.next("the results")
        lines.heading("Pop. ALL")
        totals = lines.matrix("the totals", years, 4).reshape(-1, 4)
        while not lines.next("the minima").text.startswith("Min."):
            pass
        minima = lines.matrix("the minima", replicates, 3)[:, 0]
        return StoredResults(mean=totals[:, 0], sd=totals[:, 1], minima=minima), totals[:, 3]
    except InputError:
        return None, None
