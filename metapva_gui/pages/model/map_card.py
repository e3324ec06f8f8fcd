"""The editor: tools, layers, the map, and the patches' values beside it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QSizePolicy, QToolButton, QVBoxLayout

from metapva_engine import phrases
from metapva_engine.analyses.model.overview import ModelMap
from metapva_engine.arrays import Flags
from metapva_engine.model.model import Model
from metapva_engine.model.outflow import Outflow, outflow, share_text
from metapva_gui.jobs import Job
from metapva_gui.pages.model.canvas import Canvas
from metapva_gui.pages.model.icons import IconButton
from metapva_gui.pages.model.model_card import ModelCard
from metapva_gui.pages.model.patch_table import PatchTableView
from metapva_gui.pages.model.plots.layers import GROUPS, LAYERS, layers_of
from metapva_gui.pages.model.plots.model_map import ModelMapPlot
from metapva_gui.pages.model.selection import Selection
from metapva_gui.pages.model.toolbox import Toolbox
from metapva_gui.pages.model.tools import TOOLS, Tool, ToolSettings
from metapva_gui.pages.page import Figure
from metapva_gui.plots.patch_item import Arrow
from metapva_gui.widgets.basics import filled, label, tooltip
from metapva_gui.widgets.figure import FigureCard
from metapva_gui.workspace import Workspace

Cursor = Qt.CursorShape

TABLE_WIDTH = 236
MOST_LABELS = 4
CURSORS = {"select": Cursor.ArrowCursor, "move": Cursor.SizeAllCursor}
GROUP_TIP = "The local population that each patch belongs to. Runs give the risk of each."


class MapCard(ModelCard[ModelMap]):
    printed = (Figure(ModelMapPlot),)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._figure = FigureCard(workspace, Canvas)
        self._figure.setProperty("role", "")
        self._figure.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.canvas: Canvas = self._figure.plot
        self._settings = ToolSettings()
        self._toolbox = Toolbox(workspace, self.canvas, self._settings, self.commit)
        self._selection = Selection.of(workspace)
        self._table = PatchTableView(workspace, self.commit)
        self._table.setFixedWidth(TABLE_WIDTH)
        self._map = self._latest = ModelMap(None)
        self._layer_buttons: dict[str, QToolButton] = {}
        self._tool_buttons: dict[str, QToolButton] = {}
        self._lay_out()
        self.canvas.use_tool = self._toolbox.start
        self.canvas.selected.connect(self._selection.choose)
        self.canvas.picked.connect(self._settings.pick)
        self._selection.changed.connect(self._show_selection)
        self._settings.fill_requested.connect(self._fill_selection)
        self._add_shortcuts()
        self._choose_tool(self._toolbox.tool)

    def show_result(self, result: ModelMap) -> None:
        self._latest = result
        if self.model and result.model == self.model:
            self._map = replace(self._map, sources=result.sources)
            self.canvas.show_sources(result.sources)
            self._show_table()

    def show_model(self, model: Model, before: Model | None) -> None:
        if before is None or before.origin != model.origin:
            # Another model altogether. It gets a zoom of its own, and a click must not paint it.
            self.canvas.model = None
            self._take_tool(TOOLS[0])
            if np.ptp(model.patches.habitat) and not np.ptp(model.patches.mu):
                self._map = replace(self._map, layer="habitat")
        if before is None and self.isAncestorOf(self.window().focusWidget() or self.window()):
            # The button that began the model is gone, and its focus would land on a layer.
            self.canvas.setFocus()
        # The marks of a moment ago stand in for the new ones, or they would blink at each stroke.
        marked = self._latest.model
        alike = marked is not None and marked.patches.names == model.patches.names
        self._map = ModelMap(model, self._latest.sources if alike else None, self._map.layer)
        offered = [*(layer.field for layer in layers_of(model)), GROUPS]
        for field, button in self._layer_buttons.items():
            button.setVisible(field in offered)
        self._settings.show_groups(model)
        if before and model.habitat_growth.enabled and not before.habitat_growth.enabled:
            self._choose_layer("benefit")
        else:
            self._choose_layer(self._map.layer if self._map.layer in offered else "mu")

    def drop_preview(self) -> None:
        self.canvas.drop_preview()

    def _lay_out(self) -> None:
        middle = filled(QHBoxLayout(), self._tool_strip(), gap=2)
        middle.addWidget(self._figure, 1)
        middle.addWidget(self._table)
        column = filled(QVBoxLayout(self.body), self._top_row(), self._settings, margin=6, gap=2)
        column.addLayout(middle, 1)
        column.addLayout(self._bottom_row())

    def _top_row(self) -> QHBoxLayout:
        row, exclusive = filled(QHBoxLayout(), label("Layer", "heading"), gap=2), QButtonGroup(self)
        row.addSpacing(4)
        looks = {field: (layer.name, layer.tip) for field, layer in LAYERS.items()}
        for field, (name, tip) in (looks | {GROUPS: ("Groups", GROUP_TIP)}).items():
            button = self._layer_buttons[field] = _text_button(name, tip)
            button.setCheckable(True)
            button.clicked.connect(partial(self._click_layer, field))
            exclusive.addButton(button)
            row.addWidget(button)
        row.addStretch()
        history, canvas = self.workspace.document.history, self.canvas
        for icon, name, act in (
            ("undo", "Undo", history.undo),
            ("redo", "Redo", history.redo),
            ("zoom-out", "Zoom out", partial(canvas.zoom, -1)),
            ("zoom-in", "Zoom in", partial(canvas.zoom, 1)),
            ("fit", "Show all patches", canvas.reset_zoom),
        ):
            button = IconButton(self.workspace.appearance, icon, name, name, side=18)
            button.clicked.connect(lambda _=False, act=act: act())
            row.addWidget(button)
        return row

    def _tool_strip(self) -> QVBoxLayout:
        strip, exclusive = filled(QVBoxLayout(), gap=2), QButtonGroup(self)
        for tool in TOOLS:
            tip = f"{tool.name} ({tool.key})\n{tool.hint}"
            button = IconButton(self.workspace.appearance, tool.kind, tool.name, tip, side=26)
            button.setCheckable(True)
            button.clicked.connect(lambda _=False, tool=tool: self._choose_tool(tool))
            self._tool_buttons[tool.kind] = button
            exclusive.addButton(button)
            strip.addWidget(button)
        strip.addStretch()
        return strip

    def _bottom_row(self) -> QHBoxLayout:
        row = filled(QHBoxLayout(), label("Select", "heading"), gap=2)
        row.addSpacing(4)
        for name, tip, sources, sinks in (
            ("All", "Select every patch.", True, True),
            ("▲ Sources", "Select the patches that would last without immigrants.", True, False),
            ("▽ Sinks", "Select the patches that would dwindle without immigrants.", False, True),
            ("None", "Select no patch.", False, False),
        ):
            button = _text_button(name, tip)
            button.clicked.connect(partial(self._select_roles, sources, sinks))
            row.addWidget(button)
        row.addSpacing(8)
        # Room for two lines, so that a long message does not shift the map.
        self.message.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        row.addWidget(self.message, 1)
        return row

    def _add_shortcuts(self) -> None:
        acts: dict[str, Callable[[], object]] = {
            **{tool.key: partial(self._choose_tool, tool) for tool in TOOLS},
            "Delete": self._erase_selection,
            "Backspace": self._erase_selection,
            "Escape": self._escape,
            "Ctrl+A": partial(self._select_roles, True, True),
        }
        for key, act in acts.items():
            QShortcut(
                QKeySequence(key), self.canvas, act, context=Qt.ShortcutContext.WidgetShortcut
            )

    def _take_tool(self, tool: Tool) -> None:
        toolbox, canvas = self._toolbox, self.canvas
        toolbox.tool = tool
        self._tool_buttons[tool.kind].setChecked(True)
        canvas.viewport().setCursor(CURSORS.get(tool.kind, Cursor.CrossCursor))
        follows = tool.kind in ("brush", "erase", "add")
        canvas.paint_pointer = toolbox.paint_pointer if follows else None

    def _choose_tool(self, tool: Tool) -> None:
        self._take_tool(tool)
        if tool.kind == "random" and self._toolbox.layer is None:
            self._choose_layer("mu")
        else:
            self._choose_layer(GROUPS if tool.kind == "group" else self._map.layer)

    def _click_layer(self, field: str, _checked: bool = False) -> None:
        """A tool that cannot work on this layer gives way to the brush."""
        self._choose_layer(field)
        if self._toolbox.tool.kind == ("random" if field == GROUPS else "group"):
            self._choose_tool(TOOLS[1])

    def _choose_layer(self, field: str) -> None:
        self._map, self._toolbox.layer = replace(self._map, layer=field), LAYERS.get(field)
        self._layer_buttons[field].setChecked(True)
        self._settings.show_for(self._toolbox.tool, self._toolbox.layer)
        if self.model:
            self._figure.show_result(self._map)
            self._show_table()
            self._show_selection()

    def _show_table(self) -> None:
        self._table.show_patches(self._map, ("name", self._map.layer, "role"))

    def _show_selection(self) -> None:
        model, chosen = self.model, self._selection.flags
        if model is None or model is not self.workspace.project.model:
            return
        count = int(chosen.sum())
        self.canvas.patch_item.arrows = ()
        self.canvas.select(chosen)
        self._settings.show_selected(count)
        self.say(f"{phrases.counted(count, 'patch', 'patches')} selected." if count else "")
        self.workspace.runner.cancel(self)
        if count == 1:
            job = Job(
                label="",
                work=partial(outflow, model, int(chosen.argmax())),
                on_result=partial(self._show_outflow, model),
                on_error=self.workspace.report_failure,
            )
            self.workspace.runner.submit(self, job)

    def _show_outflow(self, model: Model, flow: Outflow) -> None:
        if model is not self.canvas.model:
            return
        self.canvas.patch_item.arrows = tuple(
            Arrow(
                flow.origin, end, min(2 * share, 1) ** 0.7, share_text(share) * (rank < MOST_LABELS)
            )
            for rank, (end, share) in enumerate(zip(flow.destinations, flow.shares, strict=True))
        )
        self.canvas.patch_item.update()
        self.say(flow.sentence)

    def _select_roles(self, sources: bool, sinks: bool, _checked: bool = False) -> None:
        if sources == sinks:
            self._selection.choose(np.full(len(self._selection.flags), sources))
        elif self._latest.model == self.model:
            chosen: Flags = np.asarray(self._latest.sources == sources)
            self._selection.choose(chosen)
            if not chosen.any():
                self.say(f"There are no {'sources' if sources else 'sinks'}.")

    def _fill_selection(self) -> None:
        chosen = self._selection.flags
        self._toolbox.fill(chosen if chosen.any() else ~chosen)

    def _erase_selection(self) -> None:
        self._toolbox.erase(self._selection.flags)

    def _escape(self) -> None:
        if self.canvas.gesture:
            self.canvas.drop_preview()
        else:
            self._select_roles(False, False)


def _text_button(name: str, tip: str) -> QToolButton:
    button = QToolButton()
    button.setText(name)
    button.setToolTip(tooltip(tip))
    return button
