"""Maps and GIS files, by mouse."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pyogrio
import pytest
import shapely
from PySide6.QtCore import QPoint, QPointF, QRectF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog

from metapva_engine.data.counts import CountTable, SiteInfo
from metapva_engine.geography.layers import Geography, MapLayer
from metapva_engine.geography.outlines import Outlines
from metapva_engine.project.project import Project
from metapva_gui.pages.table import PAGES
from metapva_gui.plots.export import image_bytes
from metapva_gui.plots.ground import DAY
from metapva_gui.plots.place_map import PlaceMap
from metapva_gui.report.figures import draw_now, figure_rows
from metapva_gui.report.results import Results
from metapva_gui.report.section import sections_of
from metapva_gui.widgets.table import TableView
from tests.gis_files import UTM, gis_file, write_raster
from tests.gui.driver import LEFT, pump
from tests.reference import field_file

YEARS = np.arange(12)
WOBBLE = 1 + 0.05 * np.sin(YEARS * 2)


def sites_at(*places, projected=False):
    """The first site is the largest and falls, and the others rise."""
    rates = [(900, 0.9), *[(50, 1.1)] * (len(places) - 1)]
    counts = np.array([size * rate**YEARS * WOBBLE for size, rate in rates])
    fields = ("x", "y") if projected else ("longitude", "latitude")
    info = tuple(SiteInfo(**dict(zip(fields, map(float, at), strict=True))) for at in places)
    names = tuple(f"Site {len(places) - row}" for row in range(len(places)))
    return Project(counts=CountTable(names, 2000, counts, info=info))


def pixel(plot, place):
    at = QPointF(*map(float, plot.patch_item.placing.chart.to_map(*place)))
    return plot.mapFromScene(plot.view.mapViewToScene(at))


def colour(plot, place):
    return plot.grab().toImage().pixelColor(pixel(plot, place))


def add_layer(app, path):
    with app.picking(path):
        app.menu("Add map layer")


def pick_projection(app, words):
    app.type("Find a projection", words)
    found = app.field("Projections")
    app.click_item(found, found.model().index(0, 0))


@pytest.mark.parametrize(
    ("places", "land", "sea"),
    [
        ([(-128, 49), (-119, 54)], (-125.5, 49.6), (-127.3, 48.8)),
        ([(170, 62), (-165, 69)], (-177.5, 67.2), (-177, 63.2)),
        ([(166, -77), (-64, -65), (77, -68), (-130, -70)], (100, -83), (-40, -72)),
        ([(-120, 45), (10, 50), (150, -30)], (8, 24), (-30, -25)),
    ],
    ids=["coast", "date line", "Antarctica", "world"],
)
def test_land_and_sea_lie_where_they_should(app, places, land, sea):
    app.load(sites_at(*places), "data/sites")
    plot = app.plot("Trend at each site")
    image = plot.grab().toImage()
    for place, ink in ((land, DAY.land), (sea, DAY.sea)):
        around = [pixel(plot, place) + QPoint(x, y) for x in range(-3, 4) for y in range(-3, 4)]
        assert sum(image.pixelColor(each).name() == ink for each in around) > 15


def test_sites_show_their_trend_and_size_and_share_a_selection_with_the_tables(app, tmp_path):
    places = [(-124, 49), (-122, 51), (-120, 50)]
    app.load(sites_at(*places), "data/sites")
    plot, (table,) = app.plot("Trend at each site"), app.visible(TableView)
    falling, rising = colour(plot, places[0]), colour(plot, places[1])
    assert falling.red() > falling.blue() + 100
    assert rising.blue() > rising.red() + 100
    assert np.argmax(plot.patch_item.projection().widths()) == 0
    assert float(app.table("Sites")[0][1]) == pytest.approx(0.9, abs=0.01)

    QTest.mouseClick(plot.viewport(), LEFT, pos=pixel(plot, places[0]))
    QTest.mouseClick(table.horizontalHeader().viewport(), LEFT, pos=QPoint(10, 10))
    assert [each.data() for each in table.selectionModel().selectedRows()] == ["Site 3"]
    app.click_item(table, table.model().index(0, 1))
    assert plot.selection.tolist() == [False, False, True]
    app.click("Details")
    assert [each.row() for each in app.field("Site table").selectionModel().selectedRows()] == [2]

    with app.picking(tmp_path / "sites.gpkg"):
        app.click("Save for GIS…")
    about, _, shapes, columns = pyogrio.raw.read(tmp_path / "sites.gpkg")
    assert shapely.get_coordinates(shapely.from_wkb(shapes)).tolist() == list(map(list, places))
    assert columns[list(about["fields"]).index("lambda")] == pytest.approx(
        [0.9, 1.1, 1.1], abs=0.01
    )


def test_the_status_table_has_a_map_and_the_report_prints_layers(app):
    places = [(-124, 49), (-122, 51), (-120, 50)]
    project = sites_at(*places)
    app.load(project.updated(replace(project.series, total="all-sites")), "estimate/status")
    plot, (table,) = app.plot("Trend over each record"), app.visible(TableView)
    assert plot.values == pytest.approx([-10, 10, 10], abs=1)
    QTest.mouseClick(plot.viewport(), LEFT, pos=pixel(plot, places[1]))
    assert [each.data() for each in table.selectionModel().selectedRows()] == ["Site 2"]
    app.click("Whole table")
    assert not plot.isVisible()

    (section,) = [each for each in sections_of(PAGES) if each.key == "data/sites/map"]
    river = Outlines(np.array([-123.0, -121]), np.array([49.5, 50.5]), np.array([2.0]))
    layer = MapLayer(name="River", kind="lines", on_globe=True, outlines=river)
    assert section.is_ticked(project)
    drawn = []
    for each in (project, project.updated(Geography(layers=(layer,)))):
        ((order,),) = figure_rows(Results().outcomes([section], each)[0])
        drawn.append(image_bytes(draw_now(order), ".svg").decode())
    assert all(DAY.land in each and " km" in each for each in drawn)
    assert [DAY.own_lines in each for each in drawn] == [False, True]


def test_labels_cover_neither_markers_nor_each_other(app):
    app.load(sites_at(*np.random.default_rng(1).normal((10, 50), 1, (60, 2))), "data/sites")
    plot = app.plot("Trend at each site")
    plot.grab()
    item = plot.patch_item
    projection, labels = item.projection(), list(item.labels.values())
    spots = zip(*projection.centres(), projection.widths(), strict=True)
    markers = [QRectF(x - width / 2, y - width / 2, width, width) for x, y, width in spots]
    assert len(labels) > 5
    assert 0 in item.labels
    assert not any(one.intersects(other) for one, other in combinations(labels, 2))
    assert not any(one.intersects(other) for one in labels for other in markers)


def test_utm_in_a_table_is_asked_about_and_previewed(app):
    app.load(sites_at((5e5, 54e5), (51e4, 541e4), projected=True), "data/sites")
    assert "Which projection" in app.notices()
    app.click("Projection of x and y…")
    pick_projection(app, "utm 10n")
    assert app.plot("It lands at 48.8°N 122.93°W")
    app.click("Place the sites")
    assert app.project.geography.site_crs == UTM
    assert app.plot("Trend at each site").patch_item.placing.chart.longitude == -123
    assert "Which projection" not in app.notices()


def test_a_dragged_threshold_splits_a_patch_and_the_layer_reaches_other_maps(app, tmp_path):
    path = write_raster(tmp_path / "wood.tif", np.array([[9.0, 9, 2, 8, 3, 7]] * 2))
    app.page("Model")
    with app.picking(path):
        app.click("From a GIS file…")
    app.type("Threshold", 2)
    assert "1 patch of 12 cells" in app.text()
    slider = app.field("Threshold slider")
    middle = slider.height() // 2
    app.drag(slider, QPoint(6, middle), QPoint(slider.width() // 2, middle))
    assert "3 patches of 8 cells" in app.text()
    app.type("Capacity per unit", 10)
    app.click("Make the model")
    assert app.project.model.patches.size.tolist() == [360, 160, 140]

    app.save_as(tmp_path / "wood.metapva")
    path.unlink()
    app.open_project(tmp_path / "wood.metapva")
    patches, plot = app.project.model.patches, app.plot("Habitat size")
    beside = (patches.x[0], patches.y[0] + 0.0007)
    with_layer = colour(plot, beside)
    app.click("Remove wood")
    assert (
        with_layer.green() - with_layer.red()
        > 40
        > colour(plot, beside).green() - colour(plot, beside).red()
    )


def test_a_file_that_cannot_be_read_leaves_a_message_and_no_dialog(app, tmp_path):
    (tmp_path / "a.gpkg").write_text("Site,Year")
    add_layer(app, tmp_path / "a.gpkg")
    pump()
    assert "“a.gpkg” is damaged" in app.notices()
    assert not app.visible(QDialog)


def test_the_middle_fork_becomes_a_river_model_with_the_rivers_added_first(app):
    add_layer(app, gis_file("middlefork_edges.gpkg"))
    app.click("Add to the map")
    add_layer(app, gis_file("middlefork_sites.gpkg"))
    app.click("Make the model")
    app.click("Disperse along rivers…")
    assert "45 of 45 patches lie on the rivers, in 2 parts" in app.text()
    app.click("Make the model")
    assert "does not connect the main part of the network to Bear Valley 1" in app.notices()
    routes = app.project.model.dispersal.matrix
    assert not routes[:13, 13:].any()
    assert routes.sum(axis=1) == pytest.approx(1)


def test_the_frogs_raster_gives_a_sensitivity_map_that_a_gis_can_open(app, tmp_path):
    add_layer(app, gis_file("frog_habitat_001.tif"))
    assert "Which projection is this in?" in app.notices()
    pick_projection(app, "australian albers")
    app.click("Make the model")
    app.page("Sensitivity")
    plot = app.plot("Effect on λ")
    with app.picking(tmp_path / "frog.geojson"):
        app.menu("Save for GIS", within=plot.parent())
    about, _, shapes, columns = pyogrio.raw.read(tmp_path / "frog.geojson")
    effects = columns[list(about["fields"]).index("effect_on_lambda")]
    assert (len(effects) > 1, effects.sum()) == (True, pytest.approx(1))
    assert shapely.box(145, -38, 149, -36).contains(shapely.from_wkb(shapes)).all()


def test_the_bc_chinook_show_on_their_coast_coloured_by_trend(app):
    app.open_counts(field_file("bc_chinook_by_site.csv"))
    with app.picking(field_file("bc_chinook_site_coords.csv")):
        app.click("Add site table…")
    app.click("Import")
    app.tab("Sites")
    (plot,) = app.visible(PlaceMap)
    places = plot.result.places
    assert (places.positions.on_globe, places.positions.known.sum()) == (True, 312)
    assert (places.mu < 0).sum() == 85
    assert "down at 85 of" in app.sentence()
