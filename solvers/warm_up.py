"""Compile every kernel in one go. `python -m solvers.warm_up` does so ahead of the first run."""

from __future__ import annotations

import logging

from solvers.lp.backends.choice import open_simplex
from solvers.runtime.clock import NEVER
from solvers.runtime.compiled import KERNELS
from solvers.search import loop  # noqa: F401  (it imports every module that has a kernel)


def warm_up() -> bool:
    """Compile all kernels unless the cache has them; tell whether it did."""
    # Every run needs this kernel. It is compiled last, so if it is cached the others are too.
    (last,) = (kernel for kernel in KERNELS if kernel.name == "fill")
    if last.ready():
        return False
    logging.getLogger("netbrace").info("compiling the solvers: about half a minute, and only this once")
    open_simplex("highs", NEVER)
    for kernel in sorted(KERNELS, key=lambda kernel: kernel is last):
        kernel.load()
    return True


if __name__ == "__main__":
    logging.getLogger("netbrace").setLevel(logging.INFO)
    logging.getLogger("netbrace").addHandler(logging.StreamHandler())
    warm_up()
