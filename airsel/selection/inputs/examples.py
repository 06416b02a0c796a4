"""The example requests that ship with the package."""

import json
from functools import cache
from pathlib import Path
from typing import Any

# A wheel carries the checkout's examples folder inside the package.
_PACKAGE = Path(__file__).parents[2]
_FOLDER = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent / "examples"


@cache
def load_examples() -> dict[str, dict[str, Any]]:
    """Return each example by its name, such as "press-brake"."""
    return {path.stem: json.loads(path.read_bytes()) for path in sorted(_FOLDER.glob("*.json"))}
