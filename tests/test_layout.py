"""The import graph, and the tree that docs/architecture.md describes."""

import ast
import graphlib
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "python" / "ogive"
LAYERS = [
    "_core",
    "_runtime",
    "_arguments",
    "_storage",
    "_estimates",
    "_distributions",
    "_problems",
]


def parts_imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [(prefix + alias.name).split(".") for alias in node.names]
            yield from (
                name[1] for name in names if name[0] == "ogive" and name[1:] and name[1][:2] != "__"
            )


def graph():
    found = {}
    for path in PACKAGE.rglob("*.py"):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        if not part.startswith("__"):
            found.setdefault(part, set()).update(set(parts_imported(path)) - {part})
    return found


def test_a_shared_layer_imports_only_those_below_it():
    found = graph()
    for height, layer in enumerate(LAYERS[1:], 1):
        assert found[layer] <= set(LAYERS[:height]), layer


def test_the_families_have_no_circle_and_name_one_another():
    found = graph()
    assert set(graphlib.TopologicalSorter(found).static_order()) == {"_core", *found}


def test_the_core_s_ground_floor_includes_nothing_above_it():
    for path in (ROOT / "cpp" / "src").rglob("*.*"):
        folder = path.relative_to(ROOT / "cpp" / "src").parts[0]
        included = set(re.findall(r'#include "([.\w]+)/', path.read_text(encoding="utf-8")))
        assert ".." not in included, path
        if folder in ("common", "kernels"):
            assert included <= {"common", "kernels", "ogive"}, path


def test_the_architecture_page_matches_the_tree():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    paths = [path for top in ("cpp", "python", "tests") for path in (ROOT / top).rglob("*")]
    for name in re.findall(r"`([\w/]+\.(?:py|[ch]pp|inl))`", page):
        assert any(path.match(name) for path in paths) or (ROOT / name).exists(), name
    for parent in ROOT / "cpp" / "src", ROOT / "cpp" / "src" / "streams", PACKAGE:
        for folder in parent.iterdir():
            if folder.is_dir() and folder.name != "__pycache__":
                assert re.search(rf"[`/]{folder.name}`", page), folder
