"""Imports point one way."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[1]
HEIGHTS = {"data": 1, "estimation": 2, "risk": 3, "model": 3, "checks": 4, "project": 5, "cli": 6}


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
