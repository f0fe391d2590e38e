"""The examples in the docstrings and the manual are true."""

import doctest
import importlib
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import pulsebench as pb

ROOT = Path(__file__).resolve().parents[2]
WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("app", "pulsebench")
    for path in (ROOT / package).rglob("*.py")
    if ">>> " in path.read_text(encoding="utf-8")
)
FUNCTIONS = [x for x in (*map(vars(pb).get, pb.__all__), *vars(pb.Result).values()) if inspect.isfunction(x)]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_in_docstrings(module):
    failed, tried = doctest.testmod(importlib.import_module(module))
    assert tried and not failed


def test_the_manual_page():
    failed, tried = doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False, encoding="utf-8")
    assert tried > 10 and not failed


@pytest.mark.parametrize("function", [x for x in FUNCTIONS if x.__name__[0] != "_"], ids=lambda x: x.__name__)
def test_an_offered_function_explains_each_argument_and_has_an_example(function):
    assert ">>>" in function.__doc__
    assert all(f"{name}:" in function.__doc__ for name in inspect.signature(function).parameters if name != "self")


def python(code, folder):
    code = f"import sys; sys.path.append({str(ROOT)!r}); {code}"
    return subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True, check=False)


def test_the_import_is_light_and_a_figure_needs_no_qt(tmp_path):
    done = python(
        "import pulsebench as pb; print(sorted({'scipy', 'pandas', 'matplotlib'} & set(sys.modules)));"
        "pb.plot(pb.analyze(pb.demo(20)), 'agreement').savefig('a.pdf'); print('PySide6' in sys.modules)",
        tmp_path,
    )
    assert done.stdout.split() == ["[]", "False"], done.stderr
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_a_script_named_app_is_pointed_out(tmp_path):
    (tmp_path / "app.py").write_text("", encoding="utf-8")
    assert "app.py hides PulseBench's own package" in python("import pulsebench", tmp_path).stderr
