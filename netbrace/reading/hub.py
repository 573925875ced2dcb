"""The networks of the topohub package."""

from __future__ import annotations

import importlib.util
from pathlib import Path

import attrs
import numpy as np

from netbrace.model.quoting import suggestion
from netbrace.options.reading import TOPOHUB
from netbrace.reading.detection import list_source
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.source import Source
from solvers.graph.metric import Metric
from solvers.runtime.errors import InputError


def read_topohub(address: str, options: Options) -> Listing:
    """Read a network such as "topohub:sndlib/germany50"."""
    key = address.removeprefix(TOPOHUB)
    # topohub.get would decode the file in the locale's encoding, and cannot list the networks.
    source = Source(address, _file(key, address).read_bytes())
    listing = list_source(source, attrs.evolve(options, format="json", encoding=None), Remarks())
    sites, remarks = listing.sites, Remarks()
    names = list(sites.records.column("name")) if sites.records else []
    if all(names) and len(set(names)) == len(sites.names):
        sites = attrs.evolve(sites, names=tuple(names), ids=sites.names)
    else:
        remarks.note("sites are named by their ids, because names are missing or repeat")
    planar = key.startswith("gabriel/")
    if not planar and not (np.abs(sites.coordinates) > [180, 90]).any():
        sites = sites.at(sites.coordinates, Metric.GREAT_CIRCLE)
    elif not planar and options.cost is None and not (options.all_pairs or options.upgrade):
        remarks.warn(
            f"{address}: positions are pixels, but topohub's 'dist' measures them as if they were degrees; "
            "--cost distance measures them in the plane"
        )
    # Its fields are a fixed set, of which only "dist" bears on a design.
    assert isinstance(listing.links, Entries)
    links = attrs.evolve(listing.links, loose=False)
    units = {"dist": "km"} if sites.metric.spherical else {}
    return attrs.evolve(
        listing, name=key, format="topohub", sites=sites, links=links, units=units, remarks=remarks
    )


def _file(key: str, address: str) -> Path:
    package = importlib.util.find_spec("topohub")
    if package is None or package.origin is None:
        raise InputError(f"{address}: the topohub package is not installed")
    folder = Path(package.origin).parent / "data"
    files = {path.relative_to(folder).with_suffix("").as_posix(): path for path in folder.rglob("*.json")}
    if key in files:
        return files[key]
    same_name = [other for other in sorted(files) if other.casefold().endswith(f"/{key.casefold()}")]
    hint = f"; did you mean {same_name[0]!r}?" if same_name else suggestion(key, sorted(files))
    raise InputError(f"{address}: topohub has no such network{hint or '; one is sndlib/germany50'}")
