"""The result of a sweep, with the ways to show and write it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from netbrace.sweeps.table import SweepTable
from netbrace.sweeps.text import html_table, summarise

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Sweep(SweepTable):
    """The designs of a grid, by k, port limit and rule. `sweep[k, max_degree]` is one of them."""

    def summary(self) -> str:
        """Return the text that the command line prints."""
        return summarise(self)

    def write(self, *paths: Any) -> None:
        """Write the table or the plot to each path, in the format that its extension names."""
        from netbrace.sweeps.outputs import write

        write(self, paths)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw cost against what was varied on Matplotlib axes, and return them."""
        from netbrace.sweeps.plot import plot

        return plot(self, ax)

    def _repr_html_(self) -> str:
        return html_table(self)
