"""Includes and imports point one way."""

import ast
import re

from support import ROOT

C_LAYERS = ["src/perm", "src/libperm", "src/contenders", "src/command"]
PYTHON_LAYERS = [
    "text", "errors", "published", "system", "results", "build", "measure", "analysis", "gate",
    "render", "calibration", "option_values", "options", "arguments", "commands", "cli", "__main__",
]  # fmt: skip


def includes(folder):
    """Yields a file's name and the header's folder for each include from src/ or bench/."""
    for path in (ROOT / folder).rglob("*.[ch]*"):
        for first in re.findall(
            r'^#\s*(?:include|define \w+_HEADER) [<"](\w+)/', path.read_text(), re.M
        ):
            for top in ("src", "bench"):
                if (ROOT / top / first).is_dir():
                    yield path.name, f"{top}/{first}"


def test_c_includes_point_down():
    assert sorted(path.name for path in (ROOT / "src").iterdir() if path.is_dir()) == sorted(
        layer[4:] for layer in C_LAYERS
    )
    for index, layer in enumerate(C_LAYERS):
        found = list(includes(layer))
        assert (
            found
            and [include for include in found if include[1] not in C_LAYERS[: index + 1]] == []
        )
    assert [include for include in includes("bench") if include[1] == "src/command"] == []


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0)
            for alias in node.names:
                parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if parts[0] == "permbench" and parts[1] != "VERSION":
                    yield parts[1]


def test_python_imports_point_down():
    package = ROOT / "scripts/permbench"
    upwards = [
        (str(path.relative_to(package)), imported)
        for path in package.rglob("*.py")
        for imported in imported_layers(path)
        if PYTHON_LAYERS.index(imported)
        > PYTHON_LAYERS.index(path.relative_to(package).parts[0].removesuffix(".py"))
    ]
    assert upwards == []
