"""The commands work when installed outside the checkout, from a wheel and from a git URL."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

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
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "NOTICE", ".gitignore"):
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


@pytest.mark.parametrize("package", [wheel, git_url])
def test_select_and_catalog_work_when_installed(package, source, tmp_path):
    home = tmp_path / "venv"
    venv.create(home, symlinks=True)
    python, airsel = home / "bin" / "python", home / "bin" / "airsel"
    # The libraries are borrowed from this environment. Its own link to the checkout is not followed.
    packages = Path(call(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip())
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    options = ("--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed")
    call(python, "-m", "pip", "install", *options, package(source), cwd=tmp_path)
    shutil.rmtree(source)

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
