"""A plain message for the case that a user's own module has the name of one of our packages."""

import importlib.util
import sys
from pathlib import Path

PACKAGES = ("pipeline", "reductions", "solvers")


def refuse_shadows() -> None:
    """Raise ImportError if importing one of `PACKAGES` would give somebody else's code."""
    home = Path(__file__).resolve().parent.parent
    for name in PACKAGES:
        if name in sys.modules:
            origin = getattr(sys.modules[name], "__file__", None)
        else:
            spec = importlib.util.find_spec(name)
            origin = spec.origin if spec else None
        if origin is None or Path(origin).resolve() != (home / name / "__init__.py").resolve():
            raise ImportError(
                f"{origin or f'another module named {name}'} shadows netbrace's own package {name!r}. "
                f"Rename it: netbrace needs the top-level names {', '.join(PACKAGES)} for itself.",
                name=name,
            )
