"""Set-up logic and the pins. Nothing here installs anything; packaging/smoke.py tries real builds."""

import os
import runpy
import shutil
import tomllib
import venv
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import run
from app.paths import resource

ROOT = run.ROOT
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PINS = runpy.run_path(str(ROOT / "packaging" / "pin.py"))["PINS"]


@pytest.mark.parametrize("name", PINS)
def test_every_requirement_has_an_exact_pin_that_satisfies_it(name):
    lines = (ROOT / "packaging" / name).read_text(encoding="utf-8").splitlines()
    versions = {}
    for pin in (Requirement(line) for line in lines if not line.startswith("#")):
        (exact,) = pin.specifier
        assert exact.operator == "==" and not pin.url
        versions[canonicalize_name(pin.name)] = exact.version
    extras = [line for extra in PINS[name] for line in PROJECT["optional-dependencies"][extra]]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras):
        assert canonicalize_name(wanted.name) in versions, "run packaging/pin.py"
        assert versions[canonicalize_name(wanted.name)] in wanted.specifier


def test_qts_licences_ship_with_the_resources():
    notices = resource("licences", "NOTICES.txt").read_text(encoding="utf-8")
    for name, title in (("LGPL-3.0.txt", "GNU LESSER GENERAL"), ("GPL-3.0.txt", "GNU GENERAL")):
        assert name in notices
        assert resource("licences", name).read_text(encoding="utf-8").lstrip().startswith(title)


def test_a_build_takes_the_licences_of_what_it_bundles_and_no_others(tmp_path):
    licence_files = runpy.run_path(str(ROOT / "packaging" / "notices.py"))["licence_files"]
    found = licence_files([pytest.__file__], tmp_path)
    assert "Permission is hereby granted" in found["bundled/pytest/LICENSE"].read_text(encoding="utf-8")
    assert not any("numpy" in name for name in found)
    assert f"pytest {metadata.version('pytest')}" in found["bundled/CONTENTS.txt"].read_text(encoding="utf-8")


@pytest.fixture
def steps(tmp_path, monkeypatch):
    """A checkout in `tmp_path` with real virtual environments and a stand-in for pip. Lists what set-up did."""
    root = tmp_path / "脉搏 lab"
    (root / "packaging").mkdir(parents=True)
    for name in ("pyproject.toml", "packaging/pins.txt"):
        shutil.copy(ROOT / name, root / name)
    done = []

    def packages(environment):
        return next(environment.folder.glob("**/site-packages"))

    def create(environment):
        done.append("create")
        venv.create(environment.folder, clear=True, symlinks=os.name != "nt")
        (packages(environment) / "pip.py").touch()

    def install(environment, extras):
        done.append("+".join(extras))
        for name in ("app", *extras):
            (packages(environment) / f"{name}.py").touch()

    monkeypatch.setattr(run, "ROOT", root)
    monkeypatch.setattr(run.Environment, "_create", create)
    monkeypatch.setattr(run.Environment, "_install", install)
    monkeypatch.setattr(run.Environment, "_fault", lambda _environment: "")
    run.Environment().prepare("formats")
    assert done == ["create", "formats"]
    done.clear()
    return done


def test_set_up_adds_only_what_is_lacking(steps):
    for extras in (["formats"], ["test"], ["formats"], ["formats", "test"]):
        run.Environment().prepare(*extras)
    assert steps == ["formats+test"]


@pytest.mark.parametrize(
    ("pattern", "harm", "expected"),
    [
        ("packaging/pins.txt", lambda path: path.write_bytes(b"numpy==9"), ["formats"]),
        (".venv/*.json", lambda path: path.write_bytes(b'{"fol'), ["formats"]),
        (".venv/**/formats.py", Path.unlink, ["formats"]),
        (".venv/pyvenv.cfg", Path.unlink, ["create", "formats"]),
        (".venv/**/site-packages", shutil.rmtree, ["create", "formats"]),
    ],
)
def test_set_up_mends_a_stale_or_broken_environment(steps, pattern, harm, expected):
    harm(next(run.ROOT.glob(pattern)))
    run.Environment().prepare("formats")
    assert steps == expected
    assert run.Environment().is_ready(["formats"])


def test_a_moved_checkout_gets_a_new_environment(steps, monkeypatch):
    monkeypatch.setattr(run, "ROOT", run.ROOT.rename(run.ROOT.with_name("moved")))
    run.Environment().prepare("formats")
    assert steps == ["create", "formats"]


def test_a_failed_download_keeps_the_environment_and_says_why(steps, monkeypatch, capsys):
    def offline(_environment, _extras):
        raise run.SetupError("no network")

    monkeypatch.setattr(run.Environment, "_install", offline)
    monkeypatch.setattr(run, "install_system_packages", lambda _wanted: None)
    assert run.main(["test"]) == 1
    assert capsys.readouterr().err == "run.py: no network\n"
    assert steps == []
    assert run.Environment().is_ready(["formats"])


@pytest.fixture
def apt_calls(monkeypatch):
    calls = []
    monkeypatch.setattr(run, "is_debian", lambda: True)
    monkeypatch.setattr(run, "installed_packages", lambda: {"libgl1", "second-font"})
    monkeypatch.setattr(run, "succeeds", lambda *command: not calls.append(command))
    monkeypatch.setattr(os, "geteuid", lambda: 0, raising=False)
    return calls


def test_only_missing_system_packages_are_installed(apt_calls):
    run.install_system_packages(["libgl1", "first-font|second-font"])
    assert apt_calls == []
    run.install_system_packages(["libgl1", "dbus-daemon|dbus"])
    assert apt_calls[-1][-1] == "dbus-daemon" and "libgl1" not in apt_calls[-1]


def test_without_root_the_message_gives_the_command(apt_calls, monkeypatch):
    monkeypatch.setattr(run.sys, "platform", "linux")
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    monkeypatch.setattr(shutil, "which", lambda _name: None)
    with pytest.raises(run.SetupError, match=r"sudo apt-get install libegl1$"):
        run.install_system_packages(["libgl1", "libegl1"])
    assert apt_calls == []
