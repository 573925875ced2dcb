"""One small file in each text format."""

import json

NODE_LINK = """{"directed": false, "graph": {"problem": {"k": 1, "terminals": ["a", 3]}},
 "nodes": [{"id": "a", "x": 0, "y": 0, "max_degree": 2},
           {"id": 3, "x": 3, "y": 4}],
 "edges": [{"source": "a", "target": 3, "cost": 7.5},
           {"source": 3, "target": "a", "cost": 2, "existing": true}]}
"""

GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
<key id="g" for="node" yfiles.type="nodegraphics"/>
<key id="c" for="edge" attr.name="Kosten" attr.type="double"><default>4</default></key>
<graph edgedefault="directed">
<node id="n0"><data key="g"><y:ShapeNode><y:Geometry x="0" y="10" width="2" height="2"/>
<y:NodeLabel>Mühle</y:NodeLabel></y:ShapeNode></data></node>
<node id="n1"><data key="g"><y:GroupNode><y:NodeLabel>East</y:NodeLabel></y:GroupNode></data>
<graph><node id="n1::n0"><data key="g"><y:ShapeNode><y:Geometry x="30" y="50" width="2" height="2"/>
<y:NodeLabel>Quay</y:NodeLabel></y:ShapeNode></data></node></graph></node>
<edge source="n0" target="n1::n0"><data key="e"><y:Arrows source="none" target="none"/></data></edge>
<edge source="n0" target="n1::n0"><data key="c">2.5</data>
<data key="e"><y:Arrows source="none" target="none" /></data></edge>
</graph>
</graphml>
"""

GML = """# by hand
Creator "nobody"
graph [
  node [ id 0 label "K&#246;ln" Latitude 50.9 Longitude 6.9 ]
  node [ id 1 label "PoP" Latitude 51.5 Longitude 7.5 ]
  node [ id 2 label "PoP" ]
  edge [ source 0 target 1 weight 2.5 ]
  edge [ source 0 target 1 weight 3 ]
  edge [ source 1 target 2 weight 1.0E1 ]
]
"""

SNDLIB = """?SNDlib native format; type: network; version: 1.0
NODES (
  West ( 0.0 0.0 )  # the hub
  East ( 300.0 400.0 )
)
LINKS (
  L1 ( West East ) 0.00 0.00 1.00 12.50 ( 40.00 7.00 160.00 9.00 )
)
DEMANDS (
  D1 ( West East ) 1 5.00 UNLIMITED
)
"""

SNDLIB_XML = """<?xml version="1.0"?>
<network xmlns="http://sndlib.zib.de/network"><networkStructure><nodes coordinatesType="pixel">
<node id="West"><coordinates><x>0</x><y>0</y></coordinates></node>
<node id="East"><coordinates><x>30</x><y>40</y></coordinates></node></nodes>
<links><link id="L1"><source>West</source><target>East</target><setupCost>12.5</setupCost></link></links>
</networkStructure></network>
"""

TSPLIB = """NAME : three
TYPE: TSP
DIMENSION: 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3.0e0 4.4
3 -1 1
EOF
"""

TSPLIB_MATRIX = """TYPE: ATSP
DIMENSION: 2
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_SECTION
9999 0
5 9999
"""

STEINLIB = """33D32945 STP File, STP Format Version 1.0
SECTION Graph
Nodes 3
Edges 2

E 1 2 4
e 2 3 0.5
END
Section Terminals
Terminals 2
T 1
T 3
End
SECTION Coordinates
DD 1 0 0
DD 2 1 5
DD 3 2 0
END
EOF
"""


def feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def collection(*features, **members):
    rows = ",\n".join(map(json.dumps, features))
    return json.dumps({"type": "FeatureCollection", **members})[:-1] + f', "features": [\n{rows}]}}'


POINTS = [feature("Point", [0, 0], name="a", ports=2), feature("Point", [1, 0, 35], name="b")]
GEOJSON = collection(*POINTS, feature("LineString", [[0.0001, 0], [1, 0]], cost=8))

ALL = {
    "node-link": NODE_LINK,
    "graphml": GRAPHML,
    "gml": GML,
    "geojson": GEOJSON,
    "sndlib": SNDLIB,
    "sndlib-xml": SNDLIB_XML,
    "tsplib": TSPLIB,
    "tsplib-matrix": TSPLIB_MATRIX,
    "steinlib": STEINLIB,
    "links": 'Plan\nVon;Nach;Kosten;Bestand\n"Köln";Ulm;1.200,5;ja\nUlm;Hof;8;\nSumme;;1208,5\n',
    "sites": "name,lat,lon,ports\na,50.5,7°30'E,2\nb,51,8,\n",
    "matrix": ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n",
    "edge-list": "# u v\n1 2 {'weight': 3}\n2 3 {'weight': 4}\n",
}
