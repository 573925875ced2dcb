"""Which build of netbrace this is. A cluster's client and workers must have the same one.

A client of any release asks a worker for `release` in this module, so neither may be renamed.
"""

from __future__ import annotations

import hashlib
from pathlib import Path

from solvers.runtime import version

PACKAGES = ("pipeline", "reductions", "solvers")


def _code_digest() -> str:
    home, found = Path(__file__).resolve().parent.parent, hashlib.sha256()
    # An editor's lock and backup files are no modules, and line ends differ between checkouts.
    modules = (path for name in PACKAGES for path in (home / name).rglob("*.py") if path.stem.isidentifier())
    for name in sorted(path.relative_to(home).as_posix() for path in modules):
        found.update(hashlib.sha256((home / name).read_bytes().replace(b"\r\n", b"\n")).digest())
    return found.hexdigest()[:12]


# Read on import, so that it describes the code that runs even if the files change later.
_CODE = _code_digest()


def release() -> str:
    """Return the version with a hash of the source, which tells two builds of one version apart."""
    return f"{version.__version__} (build {_CODE})"


def is_ours(value: object) -> bool:
    """Tell whether a stage or a leaf is netbrace's own code."""
    return type(value).__module__.partition(".")[0] in PACKAGES
