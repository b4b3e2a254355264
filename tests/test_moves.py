"""The released import paths: each leads to its successor, and the project uses none of them."""

import ast
import pickle
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from unittest import mock

import pytest

from ptcoord.moves import MODULES, NAMES

ROOT = Path(__file__).parents[1]


def load(path):
    return import_module(f"ptcoord.{path}")


def test_an_old_path_gives_all_that_the_new_one_holds():
    for old, new in MODULES.items():
        parent, _, child = f"ptcoord.{old}".rpartition(".")
        assert getattr(import_module(parent), child) is load(old)
        for name, value in vars(load(new)).items():
            if getattr(value, "__module__", None) == f"ptcoord.{new}":
                assert getattr(load(old), name) is value, f"{old}.{name}"
        assert load(new).__name__ == load(new).__spec__.name == f"ptcoord.{new}"


def test_an_old_name_gives_the_renamed_thing():
    for module, names in NAMES.items():
        for old, new in names.items():
            assert old not in vars(load(module)), f"{module}.{old} now means something else"
            home, _, name = new.rpartition(".")
            assert getattr(load(module), old) is vars(load(home or module))[name]


@pytest.mark.parametrize(
    ("old", "module", "name"),
    [
        ("services.shipments.file_form", "services.circulation.shipments", "file_form"),
        ("services.audit.record", "services.audit.trail", "record"),
        ("services.mail.tell", "services.site.mail", "notify"),
        ("selectors.reports.edition_of", "selectors.reports.pdfs", "report_context"),
        ("evaluation.coding.coded", "evaluation.anonymisation", "coded"),
        ("evaluation.coding.lens.Lens", "evaluation.anonymisation.audience", "Audience"),
        ("reports.reference_tables.loops_table", "reports.tables.loops", "loops_table"),
        ("bench.baths.work_bath", "bench.baths", "evaluate_bath"),
    ],
)
def test_patching_an_old_path_patches_the_new_one_and_is_undone(old, module, name):
    now = vars(load(module))
    original = now[name]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(f"ptcoord.{old}", "patched")
        assert now[name] == "patched"
    assert now[name] is original
    with mock.patch(f"ptcoord.{old}") as patched:
        assert now[name] is patched
    assert now[name] is original


def test_star_imports_and_pickles_find_old_names():
    names = {}
    exec("from ptcoord.memory import *; from ptcoord.evaluation.methods import *", names)
    assert names["Memory"] is load("caching").BoundedCache
    assert names["METHODS"] is load("evaluation.methods.registry").METHODS
    assert pickle.loads(b"cptcoord.memory\nMemory\n.") is names["Memory"]


@pytest.mark.parametrize("module", ["services", "services.audit", "evaluation.coding", "memory"])
def test_what_never_existed_is_still_missing(module):
    with pytest.raises(AttributeError, match="no attribute 'nothing'"):
        _ = load(module).nothing
    with pytest.raises(ModuleNotFoundError):
        load(f"{module}.nothing")


def test_a_fresh_process_loads_only_what_it_asks_for():
    program = """
import sys
import ptcoord.evaluation.methods
assert "ptcoord.evaluation.methods.registry" not in sys.modules
from ptcoord.evaluation import order
from ptcoord.evaluation.records.order import natural
assert order.natural is natural
assert not {"django", "numpy"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True, cwd=ROOT)


def is_file(parts):
    path = ROOT.joinpath("ptcoord", *parts)
    return path.with_suffix(".py").exists() or (path / "__init__.py").exists()


def is_old(dotted):
    parts = dotted.split(".")[1:]
    for n in range(1, len(parts) + 1):
        module, following = ".".join(parts[:n]), parts[n : n + 1]
        if following and following[0] in NAMES.get(module, ()):
            return True
        if module in MODULES and not is_file(parts[:n] + following):
            return True
    return False


def paths_in(text, is_python):
    """Dotted paths in the text, and those that Python's imports and their attributes spell."""
    yield from re.findall(r"(?<![\w/.])ptcoord(?:\.\w+)+", text)
    for node in ast.walk(ast.parse(text)) if is_python else ():
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("ptcoord"):
            for alias in node.names:
                yield (path := f"{node.module}.{alias.name}")
                attributes = re.findall(rf"(?<![\w.`]){alias.asname or alias.name}\.(\w+)", text)
                yield from (f"{path}.{name}" for name in attributes)


def test_the_project_uses_no_old_path():
    patterns = [
        "ptcoord/**/*.py",
        "tests/**/*.py",
        "benchmarks/*.py",
        "docs/*.md",
        "*.md",
        "*.toml",
    ]
    used = {
        f"{file.relative_to(ROOT)}: {path}"
        for pattern in patterns
        for file in ROOT.glob(pattern)
        # The timer also runs under release 0.1.0, which has only the old paths.
        if file not in (Path(__file__), ROOT / "benchmarks" / "release_timer.py")
        for path in paths_in(file.read_text(encoding="utf-8"), file.suffix == ".py")
        if is_old(path)
    }
    assert not used


@pytest.mark.parametrize(
    "source",
    [
        "from ptcoord.services import shipments",
        "def late():\n    from ptcoord.services.audit import record",
        "from ptcoord.services import audit\naudit.record()",
        "from ptcoord.caching import Memory",
        "from ptcoord.services.site import mail\nmail.tell()",
        "MIDDLEWARE = ['ptcoord.web.nul.NulMiddleware']",
    ],
)
def test_the_search_for_old_paths_finds_each_kind(source):
    assert any(is_old(path) for path in paths_in(source, True))
