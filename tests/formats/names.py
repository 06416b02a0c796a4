"""Lists a checkout's public names. At a release: `python -m tests.formats.names > tests/formats/names/X.json`."""

import ast
import json
import sys
from pathlib import Path


def public_names(root):
    """Return each module's names; a function's has its parameters, positional first, with "*" between."""
    modules = {}
    for path in sorted((root / "airsel").rglob("*.py")):
        if path.stem != "__main__":
            module = ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
            found = dict(pair for node in ast.parse(path.read_bytes()).body for pair in _defined(node))
            modules[module] = {name: parameters for name, parameters in found.items() if not name.startswith("_")}
    return modules


def _defined(node):
    if isinstance(node, ast.FunctionDef) and not node.decorator_list:
        keywords = [each.arg for each in node.args.kwonlyargs]
        yield node.name, " ".join([*(each.arg for each in node.args.posonlyargs + node.args.args), "*", *keywords])
    elif isinstance(node, ast.FunctionDef | ast.ClassDef):
        yield node.name, None
    elif isinstance(node, ast.Assign | ast.AnnAssign):
        for target in getattr(node, "targets", None) or [node.target]:
            names = [each.id for each in getattr(target, "elts", [target]) if isinstance(each, ast.Name)]
            yield from ((name, None) for name in (ast.literal_eval(node.value) if names == ["__all__"] else names))


if __name__ == "__main__":
    modules = public_names(Path(sys.argv[1] if sys.argv[1:] else "."))
    print("{\n" + ",\n".join(f"{json.dumps(module)}: {json.dumps(names)}" for module, names in modules.items()) + "\n}")
