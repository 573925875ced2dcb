"""A design's links as a pandas or GeoPandas frame. Neither library is a dependency."""

from __future__ import annotations

import contextlib
import importlib
import re
from typing import Any

import numpy as np

from netbrace.model.result import Result
from netbrace.writing.chosen import Chosen
from netbrace.writing.geometry import Map, require_coordinates
from netbrace.writing.tabulation import link_columns
from solvers.runtime.errors import InputError

# Not "007", which is a name.
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})([.,]\d+)?")


def design_frame(design: Result) -> Any:
    """Return a row for each link. Sites keep their own type, and a table's numbers become numbers."""
    pandas, chosen = _library("pandas"), Chosen.of(design)
    columns: dict[str, Any] = link_columns(chosen, complete=True)
    for key, cells in columns.items():
        texts = [cell for cell in cells if cell is not None]
        if key in ("source", "target"):
            columns[key] = pandas.Series([getattr(link, key) for link in design.edges])
        elif texts and all(isinstance(text, str) and _NUMBER.fullmatch(text) for text in texts):
            with contextlib.suppress(InputError):
                values = design.topology.link_numbers(key.removeprefix("input_"), key)
                columns[key] = np.where(chosen.listed < 0, np.nan, values[chosen.listed])
    types = {"cost": "float64", "existing": "bool", "index": "Int64", "required": "bool"}
    return pandas.DataFrame(columns).astype(types)


def design_geoframe(design: Result) -> Any:
    """Return the same rows, each with its drawn route or else a straight line, in the input's system."""
    from netbrace.writing.features import link_shapes  # Loads shapely, which plain frames do without.

    geopandas = _library("geopandas")
    require_coordinates(design.topology)
    drawn = Map.of(Chosen.of(design))
    frame = design_frame(design).rename(columns={"geometry": "input_geometry"})
    return geopandas.GeoDataFrame(
        frame, geometry=geopandas.GeoSeries(link_shapes(drawn), crs=drawn.system.crs)
    )


def _library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(
            f"this needs {name}, which netbrace does not install: pip install {name}"
        ) from error
