"""What import-linter cannot see: imports inside functions and strings."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
SOURCE = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_bytes())
    for package in ("devices", "procedures", "storage", "tui")
    for path in (ROOT / package).rglob("*.py")
}
ARCHITECTURE = (ROOT / "docs" / "maintainers" / "architecture.md").read_text(encoding="utf-8")


def test_imports_stand_inside_blocks_only_where_the_architecture_says():
    late = {
        name
        for name, tree in SOURCE.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Import | ast.ImportFrom) and node.col_offset
    }
    section = ARCHITECTURE.partition("## Late imports")[2].partition("\n## ")[0]
    assert late == set(re.findall(r"`(\w+/[\w/]+\.py)`", section))


def test_no_module_is_imported_by_a_string():
    calls = [
        name
        for name, tree in SOURCE.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call)
        and re.search("import_module|__import__", ast.unparse(node.func))
    ]
    assert calls == []
