"""The values that the reading options take. The command line imports this, so it stays light."""

FORMATS = ("table", "matrix", "json", "geojson", "graphml", "gml", "sndlib", "tsplib", "steinlib")
LINK_ROLES = ("source", "target", "existing")
SITE_ROLES = ("site", "x", "y", "lat", "lon", "max_degree", "max_in_degree")
ROLES = (*LINK_ROLES, *SITE_ROLES, "k")
TOPOHUB = "topohub:"
