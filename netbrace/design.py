"""The result of a run, with the ways to show and write it. Each loads its libraries on first use."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from netbrace.model.findings import Cut, PortNeed, Witness  # noqa: F401
from netbrace.model.link import Link  # noqa: F401
from netbrace.model.result import FORMAT, Guarantee, Result, StageReport  # noqa: F401
from netbrace.model.summary import summarise

if TYPE_CHECKING:
    import geopandas as gpd
    import networkx as nx
    import pandas as pd
    from matplotlib.axes import Axes


class Design(Result):
    """A verified design with its bound, or the reason why there is none."""

    def to_networkx(self) -> nx.Graph[Any]:
        """Return all sites and the chosen links, with the attributes that the input gave them."""
        from netbrace.writing.graph import design_graph

        return design_graph(self)

    def to_pandas(self) -> pd.DataFrame:
        """Return a pandas frame with a row for each link, and the columns that the input gave it."""
        from netbrace.writing.frames import design_frame

        return design_frame(self)

    def to_geopandas(self) -> gpd.GeoDataFrame:
        """Return the same rows as a GeoPandas frame, each with the line along which the link runs."""
        from netbrace.writing.frames import design_geoframe

        return design_geoframe(self)

    def summary(self, *, links: bool = False) -> str:
        """Return the text that the command line prints. With `links`, it lists them however many they are."""
        return summarise(self, links)

    def write(self, *paths: Any) -> None:
        """Write the design to each path, in the format that its extension names."""
        from netbrace.outputs import write

        write(self, paths)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the design over the candidates on Matplotlib axes, and return them."""
        from netbrace.report.plot import plot

        return plot(self, ax)

    def _repr_html_(self) -> str:
        from netbrace.report.notebook import notebook_html

        return notebook_html(self)
