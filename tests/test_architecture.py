"""Imports point one way."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[1]
ORDER = (
    "data",
    "importing estimation",
    "risk model",
    "checks geography",
    "project",
    "analyses",
    "report api",
    "cli",
)
HEIGHTS = {name: height for height, names in enumerate(ORDER, 1) for name in names.split()}


def imports_in(folder):
    """Each (path within the folder, parts of a name that it imports)."""
    found = []
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                names = [(prefix + alias.name).split(".") for alias in node.names]
                found += [(path.relative_to(ROOT / folder), name) for name in names]
    assert found
    return found


def test_the_engine_knows_no_qt():
    forbidden = {"PySide6", "shiboken6", "pyqtgraph", "metapva_gui"}
    assert not [each for each in imports_in("metapva_engine") if each[1][0] in forbidden]


def test_engine_layers_import_only_downwards():
    for path, name in imports_in("metapva_engine"):
        if name[0] == "metapva_engine" and path != Path("__init__.py"):
            own, other = path.parts[0], name[1]
            lower = HEIGHTS.get(other, 0) < HEIGHTS.get(own, 0.5)
            assert own == other or lower, f"{path} imports {other}"


def test_pages_never_import_each_other():
    pages = {path.parent.name for path in ROOT.glob("metapva_gui/pages/*/__init__.py")}
    for path, name in imports_in("metapva_gui/pages"):
        if name[:2] == ["metapva_gui", "pages"] and name[2] in pages and len(path.parts) > 1:
            assert name[2] == path.parts[0], f"{path} imports the {name[2]} page"


def test_no_file_imports_itself_by_way_of_others():
    """Importing a module runs the packages above it too, unless those are already running."""
    needs = {}
    for folder in ("metapva_engine", "metapva_gui"):
        for path, name in imports_in(folder):
            own = (folder, *path.with_suffix("").parts)
            for length in range(1, len(name) + 1):
                parts = tuple(name[:length])
                if ROOT.joinpath(*parts).with_suffix(".py").is_file():
                    needs.setdefault(own, set()).add(parts)
                elif ROOT.joinpath(*parts, "__init__.py").is_file() and own[:length] != parts:
                    needs.setdefault(own, set()).add((*parts, "__init__"))
    assert len(list(TopologicalSorter(needs).static_order())) > 300


def test_only_the_estimators_know_their_names():
    named = re.compile(r'"(dennis|running-sum|state-space)"')
    for path in (*ROOT.glob("metapva_engine/**/*.py"), *ROOT.glob("metapva_gui/**/*.py")):
        if path.parent.name != "estimators":
            nodes = ast.walk(ast.parse(path.read_bytes()))
            constants = [f'"{node.value}"' for node in nodes if isinstance(node, ast.Constant)]
            assert not any(map(named.fullmatch, constants)), path


def test_the_built_folder_leaves_out_nothing_that_the_app_imports():
    recipe = (ROOT / "packaging" / "metapva.spec").read_text(encoding="utf-8")
    listed = re.search(r"UNUSED_MODULES = \[(.*?)\]", recipe, re.DOTALL)[1]
    names = [name for each in ("metapva_engine", "metapva_gui") for _, name in imports_in(each)]
    imported = {".".join(name[:depth]) for name in names for depth in (1, 2)}
    # Only scripts use pandas.
    assert imported & set(re.findall(r'"(.+?)"', listed)) == {"pandas"}
