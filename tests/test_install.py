"""The commands work when installed outside the checkout, from a wheel and from a git URL, plain or compiled."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from airsel.selection.inputs.examples import load_examples
from tests.selection.random_machines import in_si, random_machines
from tests.support.service import need_program

ROOT = Path(__file__).parent.parent


def call(*command, **options):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A copy of what the build needs, so that the test sees uncommitted work and leaves nothing in the checkout."""
    copy = tmp_path / "source"
    for folder in ("airsel", "examples"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__", "*.so"))
    for name in ("pyproject.toml", "hatch_build.py", "README.md", "NOTICE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    return copy


def wheel(source):
    call(sys.executable, "-m", "build", "--no-isolation", source)  # the wheel is built from the source archive
    return next((source / "dist").glob("*.whl"))


def git_url(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    git = (
        "git",
        "-C",
        source,
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.com",
        "-c",
        "commit.gpgsign=false",
    )
    for words in (("init",), ("add", "."), ("commit", "-m", "Copy")):
        call(*git, *words)
    return f"git+{source.as_uri()}"


def install(package, home, **variables):
    """Install into a new environment, and return its Python and its folder of packages."""
    venv.create(home, symlinks=True)
    python = home / "bin" / "python"
    # The libraries are borrowed from this environment. Its own link to the checkout is not followed.
    packages = Path(call(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip())
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    options = ("--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed")
    call(python, "-m", "pip", "install", *options, package, cwd=home, env=os.environ | variables)
    return python, packages


@pytest.mark.parametrize("package", [wheel, git_url])
def test_select_and_catalog_work_when_installed(package, source, tmp_path):
    python, packages = install(package(source), tmp_path / "venv")
    airsel = python.with_name("airsel")
    shutil.rmtree(source)
    assert list(packages.rglob("*.so")) == []

    code = "import airsel.selection.inputs.examples as e; print(e.__file__, len(e.load_examples()))"
    location, examples = call(python, "-c", code, cwd=tmp_path).split()
    assert (Path(location).is_relative_to(packages), examples) == (True, str(len(list(ROOT.glob("examples/*.json")))))
    request = (ROOT / "examples" / "press-brake.json").read_text(encoding="utf-8")
    request = json.dumps({**json.loads(request), "customer": "中国重工"})
    result = json.loads(call(airsel, "select", "-", "--json", "--pdf", "sheet.pdf", input=request, cwd=tmp_path))
    assert result["selection"]["model"] == "220DBB"
    assert b"WenQuanYi" in (tmp_path / "sheet.pdf").read_bytes()
    assert next(packages.glob("airsel-*.dist-info/licenses/NOTICE")).read_bytes() == (ROOT / "NOTICE").read_bytes()
    assert len(json.loads(call(airsel, "catalog", "--json", cwd=tmp_path))) == 144


ANSWER = """
import datetime, hashlib, json, sys, airsel
print(airsel.selection.checks.trial.__file__.rpartition(".")[2])
for index, request in enumerate(json.load(sys.stdin)):
    result = airsel.select(request)
    sheet = airsel.render_sheet(result, issued=datetime.date(2026, 1, 1)) if index < 60 else b""
    print(hashlib.sha256(json.dumps(result).encode() + sheet).hexdigest())
"""


OLD_NAMES = """
import pkgutil, airsel.selection.engine, airsel.pdf_templates
for old in airsel.moved.MOVED:
    pkgutil.resolve_name("airsel." + old.removesuffix(":*"))
"""


@pytest.mark.slow
def test_the_compiled_build_gives_the_same_results_and_sheets_to_the_last_bit(source, tmp_path):
    need_program("cc")
    python, _ = install(source, tmp_path / "venv", HATCH_BUILD_HOOKS_ENABLE="1", MYPYC_OPT_LEVEL="0")
    assert [*source.rglob("*.so"), *source.rglob("*.c")] == []

    machines = random_machines(560, seed=8)
    requests = json.dumps([*load_examples().values(), *machines, *map(in_si, machines[::3])])
    kind, *compiled = call(python, "-c", ANSWER, input=requests, cwd=tmp_path).split()
    _, *plain = call(sys.executable, "-c", ANSWER, input=requests, cwd=source).split()
    assert (kind, len(compiled)) == ("so", len(json.loads(requests)))
    assert compiled == plain
    assert call(python, "-c", OLD_NAMES, cwd=tmp_path) == ""
