"""Stated errors, in whatever form, as the standard deviation of the log of each count."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from statistics import NormalDist

import numpy as np

from metapva_engine.arrays import Floats
from metapva_engine.data.layers import LAYERS
from metapva_engine.importing import words
from metapva_engine.importing.frame import Frame
from metapva_engine.importing.options import Answer, Doubt, ImportOptions, Question, Role
from metapva_engine.importing.values import parse_number, stated_error
from metapva_engine.notices import Notice

# The earlier forms say the error more directly, and are preferred.
ERROR_ROLES: tuple[Role, ...] = (
    "log-error",
    "error",
    "cv",
    "variance",
    "margin",
    "lower-limit",
    "upper-limit",
)
_SAID: dict[Role, words.Words] = {
    "cv": words.Words("cv rse pse"),
    "variance": words.Words("var variance"),
    "lower-limit": words.Words("lower low lo lwr lc[lib] ll lb l cil cilow min"),
    "upper-limit": words.Words("upper high hi upr up uc[lib] ul ub u ciu cihigh max"),
    "margin": words.Words("margin moe ci"),
    "error": words.Words("se sd sem stdev stddev stderr err error deviation dev sigma"),
}
_BESIDE = words.Words(
    "standard std st confidence conf credible interval limit bound ci cl cri hpd % pct percent log"
    " ln scale est mean of the n count total estimate abundance"
)
_LOG = words.Words("log ln")
_QUANTILE = re.compile(r"(?<![\d.])(?:(2[._]?5|025)|97[._]?5)(?!\d)")
_RANGE = re.compile(r"[\[(]?([\d.,]{1,20}) ?(?:[-–;]|to|, ) ?([\d.,]{1,20})[\])]?")
_LEVEL = re.compile(r"(?<![\d.])(80|90|95|99)(?!\d)")


def error_role(name: str, of: str = "") -> Role | None:
    """The form of error in a header that says no more than that, and what it is `of`."""
    own = set(words.words_in(of))
    rest = " ".join(word for word in words.words_in(name) if word not in own)
    if (quantile := _QUANTILE.search(name)) and rest in ("", "%", "q", "x", "p", "ci"):
        return "lower-limit" if quantile[1] else "upper-limit"
    role = next((role for role, said in _SAID.items() if said.within(rest)), None)
    known = words.Words(" ".join(said.patterns for said in _SAID.values())) | _BESIDE
    if role is None or known.count(rest) < len(words.words_in(rest)):
        return None
    # “L” and “Max” are limits only with a level, as in L95.
    if words.Words("l u min max").within(rest) and not _LEVEL.search(name):
        return None
    if _LOG.within(rest):
        return "log-error" if role == "error" else None
    return "cv" if role == "error" and "%" in name and not _LEVEL.search(name) else role


def error_columns(frame: Frame, counts: Sequence[int], others: Iterable[int]) -> dict[int, Role]:
    """Of the `others`, the columns that are headed as the error of one of the counts."""
    found = {}
    for column in others:
        owner = _owner(frame, column, counts)
        is_filled = frame.cells(column).kind == "numbers" or _holds_ranges(frame, column)
        if owner is not None and is_filled:
            role = error_role(frame.own_name(column), frame.own_name(owner))
            found.update({column: role} if role else {})
    return found


def log_errors(
    frame: Frame,
    counts: Sequence[int],
    roles: dict[int, Role],
    values: Floats,
    read: Callable[[int], Floats],
    options: ImportOptions,
    notices: list[Notice],
) -> Floats:
    """In the shape of `values`, which has a column for each of `counts`."""
    errors = np.full(values.shape, np.nan)
    owned: dict[int | None, dict[Role, int]] = {}
    for column, role in roles.items():
        if role in ERROR_ROLES:
            owned.setdefault(_owner(frame, column, counts), {}).setdefault(role, column)
    for position, count in enumerate(counts):
        columns = owned.get(count, {})
        notices += _outside_limits(frame, columns, values[:, position], read, options)
        for role in filter(columns.__contains__, ERROR_ROLES):
            with np.errstate(all="ignore"):
                found = _converted(frame, role, columns, values[:, position], read, options)
            known = np.isfinite(errors[:, position])
            errors[:, position] = np.where(known, errors[:, position], usable(found))
    return errors


def errors_in_cells(
    frame: Frame,
    counts: Sequence[int],
    values: Floats,
    options: ImportOptions,
    notices: list[Notice],
) -> Floats:
    """From cells such as 350 ± 40 and 350 (280–440)."""
    errors, first = np.full(values.shape, np.nan), None
    for position, column in enumerate(counts):
        cells, count, name = frame.cells(column), values[:, position], frame.names[column]
        if not any(map(stated_error, cells.texts)):
            continue
        margin, low, high = (cells.convert(_part(part, options)) for part in range(3))
        margin = np.where(cells.where(lambda text: "%" in text), margin * count / 100, margin)
        meaning = options.plus_minus or _plus_minus_in(name)
        if meaning is None and first is None and np.isfinite(margin).any():
            first = frame.quote(int(np.isfinite(margin).argmax()), column)
        with np.errstate(all="ignore"):
            spread = from_cv(margin / count / (_deviates(name) if meaning == "limit" else 1))
            ranged = _from_limits(count, low, high, _deviates(name))
        errors[:, position] = usable(np.where(np.isfinite(margin), spread, ranged))
    if first:
        notices.append(_se_or_limit(first, options))
    elif np.isfinite(errors).any():
        notices.append(Notice("The errors written beside the counts were kept.", "note"))
    return errors


def has_own_errors(frame: Frame, column: int) -> bool:
    """Such a column holds counts, though it be headed “Mean ± SE”."""
    return any(map(stated_error, frame.cells(column).texts[:20]))


def from_cv(cv: Floats) -> Floats:
    return np.asarray(np.sqrt(np.log1p(cv**2)))


def usable(errors: Floats) -> Floats:
    """A zero has no log, and so no error on that scale."""
    return np.where((errors >= 0) & (errors <= LAYERS["log_error"].largest), errors, np.nan)


def _owner(frame: Frame, column: int, counts: Sequence[int]) -> int | None:
    """The count that an error belongs to: the only one, the one it names, or the one before it."""
    if len(counts) == 1:
        return counts[0]
    name = frame.own_name(column)
    if not any(said.within(name) for said in _SAID.values()) and not _QUANTILE.search(name):
        return None
    if len(frame.parts[column]) > 1:
        return next((c for c in counts if frame.parts[c][:-1] == frame.parts[column][:-1]), None)
    named = [c for c in counts if re.search(rf"{re.escape(frame.names[c])}(?!\d)", name)]
    if named and not error_role(name):
        return max(named, key=lambda c: len(frame.names[c]))
    before = (c for c in reversed(range(column)) if not error_role(frame.own_name(c)))
    return count if (count := next(before, None)) in counts else None


def _converted(
    frame: Frame,
    role: Role,
    columns: dict[Role, int],
    count: Floats,
    read: Callable[[int], Floats],
    options: ImportOptions,
) -> Floats:
    cells, name = frame.cells(columns[role]), frame.own_name(columns[role])
    if _holds_ranges(frame, columns[role]):
        ends = (cells.convert(partial(_end_of_range, end, options)) for end in (1, 2))
        return _from_limits(count, next(ends), next(ends), _deviates(name))
    stated = read(columns[role])
    # The error of a logged count is itself on the log scale.
    is_logged = options.logged if options.log_errors is None else options.log_errors
    if role == "log-error" or (role == "error" and is_logged):
        return stated
    if role == "variance":
        return np.sqrt(stated) if is_logged else from_cv(np.sqrt(stated) / count)
    if role == "cv":
        return from_cv(stated)
    if role in ("error", "margin"):
        return from_cv(stated / count / (_deviates(name) if role == "margin" else 1))
    if role == "lower-limit" and "upper-limit" in columns:
        limits = np.array([stated, read(columns["upper-limit"])])
        low, high = np.exp(limits) if options.logged else limits
        return _from_limits(count, low, high, _deviates(name))
    return np.full(len(count), np.nan)


def _outside_limits(
    frame: Frame,
    columns: dict[Role, int],
    count: Floats,
    read: Callable[[int], Floats],
    options: ImportOptions,
) -> list[Notice]:
    if options.logged or not {"lower-limit", "upper-limit"} <= columns.keys():
        return []
    low, high = columns["lower-limit"], columns["upper-limit"]
    rows = np.flatnonzero((read(low) > count) | (read(high) < count)).tolist()
    cells = [f"{frame.quote(row, low)} and {frame.quote(row, high)}" for row in rows[:1]]
    text = f"Limits that do not lie either side of their count were not used, in {len(rows):,} rows"
    return [Notice(f"{text}, such as {each}.") for each in cells]


def _holds_ranges(frame: Frame, column: int) -> bool:
    return any(map(_RANGE.fullmatch, frame.cells(column).texts[:20]))


def _end_of_range(end: int, options: ImportOptions, text: str) -> float | None:
    found = _RANGE.fullmatch(text)
    return parse_number(found[end], options.decimal or "point") if found else None


def _from_limits(count: Floats, low: Floats, high: Floats, deviates: float) -> Floats:
    """Limits are taken to have been set on the scale on which the count is nearer their middle."""
    logged = (low > 0) & (abs(np.sqrt(low * high) - count) < abs((low + high) / 2 - count))
    plain = from_cv((high - low) / (2 * deviates) / count)
    spread = np.where(logged, np.log(high / low) / (2 * deviates), plain)
    return np.where((low <= count) & (count <= high), spread, np.nan)


def _deviates(name: str) -> float:
    """How many standard errors out a limit lies. It is 95% unless the header says otherwise."""
    level = int(found[1]) if (found := _LEVEL.search(name)) else 95
    return NormalDist().inv_cdf(0.5 + level / 200)


def _plus_minus_in(name: str) -> str | None:
    if _LEVEL.search(name) or words.Words("ci cl").within(name):
        return "limit"
    return "se" if _SAID["error"].within(name) else None


def _part(part: int, options: ImportOptions) -> Callable[[str], float | None]:
    def read(text: str) -> float | None:
        parts = stated_error(text)
        return parse_number(parts[part], options.decimal or "point") if parts else None

    return read


def _se_or_limit(cell: str, options: ImportOptions) -> Doubt:
    return Doubt.about(
        Question(
            f"Cell {cell} gives its error after ±. Is that a standard error (SE), or a 95% limit? "
            "It was kept as an SE, which trusts the counts less.",
            "--plus-minus se or --plus-minus limit",
            Answer("It is a standard error", replace(options, plus_minus="se")),
            Answer("It is a 95% limit", replace(options, plus_minus="limit")),
        )
    )
