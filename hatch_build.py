"""Compiles the selection and the sheet's layout with mypyc, for a wheel that is built with HATCH_BUILD_HOOKS_ENABLE=1.

The source stays plain Python and goes into the wheel too; Python prefers a module's compiled form.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_COMPILED = (
    "catalog/records.py",
    "quantities/display.py",
    "selection/engine.py",
    *(f"selection/{folder}/*.py" for folder in ("checks", "duties", "mechanics", "notation", "report", "search")),
    *(f"pdf_templates/layout/{name}.py" for name in ("blocks", "flow", "fonts", "pen", "svg_pen", "text")),
)
_PLAIN = (
    "selection/report/listing.py",  # these two would gain nothing
    "selection/report/result_schema.py",
)
_C_FLAGS = (
    "-ffp-contract=off",  # a fused multiply-add rounds unlike Python
    "-fno-plt",  # these two shorten the calls into Python and between our own functions
    "-fno-semantic-interposition",
    "-Wno-misleading-indentation",  # this check takes GCC minutes on so large a file
    "-Wno-error",
)


class CompileHook(BuildHookInterface):
    """Builds in a copy, since a compiled module left in the checkout would hide every later edit of its source."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        self._scratch = TemporaryDirectory()
        copy = Path(self._scratch.name)
        shutil.copytree(Path(self.root, "airsel"), copy / "airsel", ignore=shutil.ignore_patterns("__pycache__"))
        if subprocess.run([sys.executable, __file__], cwd=copy, check=False).returncode:
            raise RuntimeError(
                "Airsel could not be compiled. That needs a C compiler and Python's headers; "
                "without HATCH_BUILD_HOOKS_ENABLE, it installs as plain Python."
            )
        built = copy / "compiled"
        build_data["force_include"] |= {str(path): str(path.relative_to(built)) for path in built.rglob("*.so")}
        build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable":
            self._scratch.cleanup()


def _compile() -> None:
    from mypyc.build import mypycify
    from setuptools import setup

    package = Path("airsel")
    paths = {path for pattern in _COMPILED for path in package.glob(pattern)} - {package / path for path in _PLAIN}
    # An isolated build has none of the libraries, so no build reads their types.
    options = ["--config-file=", "--no-site-packages", "--ignore-missing-imports", "--follow-imports=silent"]
    extensions = mypycify(
        [*options, *sorted(map(str, paths))],
        opt_level=os.environ.get("MYPYC_OPT_LEVEL", "2"),
        debug_level="0",
        group_name="airsel",
    )
    for extension in extensions:
        extension.extra_compile_args = [*extension.extra_compile_args, *_C_FLAGS]
    command = ["-q", "build_ext", "--build-lib=compiled", "--parallel=2"]
    setup(name="airsel", packages=[], ext_modules=extensions, script_args=command)


if __name__ == "__main__":
    _compile()
