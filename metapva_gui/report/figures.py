"""Drawing a section's plots at the sizes that suit a page."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QSize

from metapva_engine.geography.layers import Geography
from metapva_gui.plots.export import Drawing, prepare_for_print, record, unseen_plot
from metapva_gui.plots.landscape import LandscapePlot
from metapva_gui.plots.plot import Plot
from metapva_gui.report.results import Outcome

# Plots are drawn a little larger than they are printed, which makes their lettering smaller.
FULL_WIDTH, HALF_WIDTH = 820, 400
HEIGHT, TALLEST = 290, 1100
MAP_SIZE = QSize(640, 520)
FRAME_HEIGHT, NAMED_ROW_HEIGHT = 120, 16


@dataclass(frozen=True, eq=False)
class Order:
    """A plot to be drawn."""

    plot: type[Plot[Any]]
    result: Any
    is_wide: bool
    geography: Geography | None = None


@dataclass(frozen=True)
class Illustration(Drawing):
    """Two with the same `content` are one figure, whatever their sizes."""

    content: tuple[str, int]


Draw = Callable[[Order], Illustration]


def draw_now(order: Order) -> Illustration:
    """Only for the GUI thread."""
    return next(each for each in draw_in_steps(order) if each)


def draw_in_steps(order: Order) -> Iterator[Illustration | None]:
    """Only for the GUI thread. The last step gives the drawing."""
    width = FULL_WIDTH if order.is_wide else HALF_WIDTH
    with unseen_plot(order.plot, order.result, QSize(width, HEIGHT), order.geography) as plot:
        yield None
        title, data = plot.title, plot.data_table().rows
        plot.resize(_size(plot, width))
        # The caption gives the title, where it can be edited and searched.
        plot.title = ""
        plot.resizeEvent(None)
        plot.ci.layout.activate()
        plot.reset_zoom()
        yield None
        prepare_for_print(plot)
        yield None
        drawing = record(plot)
    # A map has no table of its data, and is known by the result that it draws.
    content = (title, hash(repr(data)) if data else id(order.result))
    yield Illustration(title, drawing.width, drawing.height, drawing.commands, content)


def figure_rows(outcome: Outcome) -> list[tuple[Order, ...]]:
    """Plots that share a tab's width go two to a row. An odd one has the first row to itself."""
    section = outcome.section
    wanted = [(figure.plot, result) for result in outcome.results for figure in section.figures]
    alone = len(wanted) if len(section.tabs[0].columns) == 1 else len(wanted) % 2
    orders = [Order(*each, index < alone, outcome.geography) for index, each in enumerate(wanted)]
    pairs = zip(orders[alone::2], orders[alone + 1 :: 2], strict=True)
    return [*((order,) for order in orders[:alone]), *pairs]


def in_rows(orders: Sequence[Order]) -> list[tuple[Order, ...]]:
    """What is left of some rows, closed up. A plot with no neighbour is widened."""
    wide, narrow = ([o for o in orders if o.is_wide == wanted] for wanted in (True, False))
    if len(narrow) % 2:
        wide.append(replace(narrow.pop(0), is_wide=True))
    return [*((order,) for order in wide), *zip(narrow[::2], narrow[1::2], strict=True)]


def _size(plot: Plot[Any], width: int) -> QSize:
    if isinstance(plot, LandscapePlot) and plot.is_map:
        return MAP_SIZE if width == FULL_WIDTH else QSize(width, width)
    upright = plot.axes[1]
    low, high = upright.limits or (0, len(upright.names))
    rows = round(high - low) if upright.names else 0
    named = FRAME_HEIGHT + NAMED_ROW_HEIGHT * max(rows, 5)
    if named > TALLEST:
        # Not every row can be named even so, and a page-high figure would leave a gap before it.
        return QSize(width, MAP_SIZE.height())
    return QSize(width, named if rows else HEIGHT)
