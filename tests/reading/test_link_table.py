"""A table of links gives the same network however it was saved, or a message that names the cause."""

import gzip

import pytest

from tests.reading.files import links, read, refusal, warned

RING = [("Ulm", "Bad Tölz", 1200.5), ("Bad Tölz", "Hof", 80.0), ("Hof", "Ulm", 9.25)]
BODY = "Ulm,Bad Tölz,1200.5\nBad Tölz,Hof,80\nHof,Ulm,9.25\n"
CLEAN = "source,target,cost\n" + BODY


def priced(*costs, delimiter=";"):
    rows = [["from", "to", "cost"], *([f"s{n}", f"s{n + 1}", f'"{c}"'] for n, c in enumerate(costs))]
    return "\n".join(map(delimiter.join, rows))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, end):
    assert links(read(CLEAN.replace("\n", end).encode(encoding))) == RING


SAVED = {
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas, no header": BODY.replace(",", ";").replace(".", ","),
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "titles": "Fibre plan, north\nAuthor:,planning\n\n" + CLEAN,
    "title, no header": "Fibre plan\n" + BODY,
    "no header": BODY,
    "unknown header": "alpha,omega,value\n" + BODY,
    "title and unknown header": "Plan,,\n,,\nalpha,omega,value\n" + BODY,
    "empty rows": CLEAN.replace("\n", "\n,,\n \n"),
    "stray spaces": CLEAN.replace(",", " , ").replace("Bad Tölz ,", "Bad\u00a0Tölz ,", 1),
    "tab after comma": CLEAN.replace(",", ",\t"),
    "decomposed accent": CLEAN.replace("ö", "o\u0308", 1),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "comments": "# links from A to B, by hand\n" + CLEAN.replace("80\n", "80\n# dear\n"),
    "commented header": "# " + CLEAN,
    "margin note": CLEAN.replace("80", "80,,ask again"),
    "totals": CLEAN + "Total,,1289.75\n",
    "bare sum": CLEAN + ",,1289.75\n",
    "footnote": CLEAN + "\nPrices without tax\n",
    "units": "source,target,cost\n,,EUR\n" + BODY,
    "joined files": CLEAN.replace("80\n", "80\nsource,target,cost\n"),
    "row numbers": ",source,target,cost\n" + "".join(f"{n},{r}\n" for n, r in enumerate(BODY.splitlines())),
    "link ids, no header": "".join(f"L{n},{row}\n" for n, row in enumerate(BODY.splitlines())),
    "other order": "cost,to,from\n" + "".join(f"{c},{v},{u}\n" for u, v, c in RING),
    "quoted edge list": "".join(f'"{u}" "{v}" {c}  # km\n' for u, v, c in RING),
    "aligned": "".join(f"{u:<12}{v:<12}{c}\n" for u, v, c in [("from", "to", "cost"), *RING]),
    "markdown": "| from | to | cost |\n|---|---|--:|\n"
    + "".join(f"| {u} | {v} | {c} |\n" for u, v, c in RING),
    "fenced": f"```csv\n{CLEAN}```\n",
    "gzip": gzip.compress(CLEAN.encode()),
    "two encodings": CLEAN.encode().replace("ö".encode(), b"\xf6", 1),
    "json records": str([{"from": u, "to": v, "cost": c} for u, v, c in RING]).replace("'", '"'),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_ways_of_saving(content):
    assert links(read(content)) == RING


@pytest.mark.parametrize(
    "header",
    [
        "FROM,TO,COST",
        "From Site,To Site,Build cost (€)",
        "Site A,Site B,Price [GBP]",
        "A-End,Z-End,Length_km",
        "node1,node2,weight",
        "u,v,w",
        "FromNodeId,ToNodeId,Cost 2026",
        "Startknoten,Zielknoten,Baukosten",
        "De,À,Coût",
        "Da,A,Costo",
        "Origen,Destino,Precio",
        "Z,Do,Koszt",
        "Откуда,Куда,Стоимость",
        "起点,终点,建设成本",
    ],
)
def test_usual_headings(header):
    topology = read(f"{header}\n{BODY}")
    assert links(topology) == RING
    assert not topology.warnings


@pytest.mark.parametrize(
    ("text", "codec"),
    [("Откуда;Куда;Цена\nПижня;Орёл;5\n", "cp1251"), ("Skąd;Dokąd;Długość\nŁódź;Płock;5\n", "cp1250")],
)
def test_a_legible_heading_tells_the_code_page(text, codec):
    topology = read(text.encode(codec))
    assert topology.sites == tuple(text.splitlines()[1].split(";")[:2])
    assert codec in warned(topology)


def test_the_encoding_can_be_given():
    content = "from,to\nŁódź,Płock\n".encode("cp1250")
    assert "--encoding" in warned(read(content))
    assert read(content, encoding="cp1250").sites == ("Łódź", "Płock")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a b\nb c\n", [("a", "b", 1), ("b", "c", 1)]),
        ("s,t,1\ns,a,2\n", [("s", "t", 1), ("s", "a", 2)]),
        ("x,y,1\ny,z,2\n", [("x", "y", 1), ("y", "z", 2)]),
        ("start,end,1\nend,c,2\n", [("start", "end", 1), ("end", "c", 2)]),
        ("A,B,Cost\nA,B,4\nB,C,2\n", [("A", "B", 4), ("B", "C", 2)]),
        ("1,2,3\n2,3,4\n3,1,5\n", [("1", "2", 3), ("2", "3", 4), ("3", "1", 5)]),
        ("a b 1,5\nb c 2,5\n", [("a", "b", 1.5), ("b", "c", 2.5)]),
        ("a\tb 1\nb c\t2\nc a 3\n", [("a", "b", 1), ("b", "c", 2), ("c", "a", 3)]),
        ("3 2\n1 2 7\n2 3 8\n", [("1", "2", 7), ("2", "3", 8)]),
        ("a b {'weight': 2.5}\nb c {'weight': 1}\n", [("a", "b", 2.5), ("b", "c", 1)]),
        ("# Nodes: 3\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n", [("0", "1", 1), ("1", "2", 1)]),
        ("#,from,to,cost\n1,#1,#2,5\n", [("#1", "#2", 5)]),
        ("from,to,cost\n#1,#2,5\nTotal,#1,5\n", [("#1", "#2", 5), ("Total", "#1", 5)]),
        ("from,to,cost per km,km\na,b,9,2\n", [("a", "b", 2)]),
        ("from,to,capacity\na,b,100\n", [("a", "b", 1)]),
        (
            "10.0.0.1 10.0.0.2\n10.0.0.2 10.0.0.3\n",
            [("10.0.0.1", "10.0.0.2", 1), ("10.0.0.2", "10.0.0.3", 1)],
        ),
        ("from,to\nhub,core\n1,2\n", [("hub", "core", 1), ("1", "2", 1)]),
        ("hub,a,1\nhub,b,2\n", [("hub", "a", 1), ("hub", "b", 2)]),
    ],
)
def test_rows_that_look_like_something_else(content, expected):
    assert links(read(content)) == expected


def test_names_stay_text():
    assert read("source,target\nNA,007\n7,7.0\n=1+1,null\n").sites == (
        "NA",
        "007",
        "7",
        "7.0",
        "=1+1",
        "null",
    )


def test_names_that_differ_in_case_stay_apart_with_a_warning():
    topology = read("from,to\nLeeds,York\nyork,Hull\n")
    assert len(topology.sites) == 4
    assert "'York' and 'york'" in warned(topology)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.200,50", "1.300"], [1200.5, 1300]),
        (["1,200.50", "1,300"], [1200.5, 1300]),
        (["1 200,5", "1\u202f300"], [1200.5, 1300]),
        (["1'200.5", "12.-"], [1200.5, 12]),
        (["1.200.000", "1.300"], [1_200_000, 1300]),
        (["12,34,567", "5"], [1_234_567, 5]),
        (["€ 12,5", "7 EUR"], [12.5, 7]),
        (["1,5E+03", "0,125"], [1500, 0.125]),
        (["0.125", "1.200"], [0.125, 1.2]),
    ],
)
def test_numbers(cells, expected):
    assert read(priced(*cells)).cost.tolist() == expected


def test_an_ambiguous_number_names_the_flag_that_settles_it():
    content = priced("800", "1.200")
    assert "line 3: '1.200' in 'cost' is 1.2 with --decimal point and 1200 with" in refusal(content)
    assert read(content, decimal="comma").cost.tolist() == [800, 1200]
    assert read(content, decimal=".").cost.tolist() == [800, 1.2]


def test_the_delimiter_or_another_column_tells_the_decimal_mark():
    assert read(priced("800", "1.200", delimiter=",")).cost.tolist() == [800, 1.2]
    grouped = read(priced("800", "1,200", delimiter=","))
    assert grouped.cost.tolist() == [800, 1200]
    assert "--decimal" in warned(grouped)
    assert read("from;to;cost;km\na;b;1.200;3,5\n").cost.tolist() == [1200]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,cost\na,b,1\n\nb,c,\n", "line 4: the link from 'b' to 'c' has no 'cost'"),
        ("from,to,cost\na,b,1\nb,c,-2\n", "line 3: the link from 'b' to 'c' has a negative cost, -2"),
        ("from,to,cost\na,b,inf\n", "line 2: the link from 'a' to 'b' has a cost that is not finite"),
        ("from,to,cost\na,b,1_0\n", "line 2: '1_0' in 'cost' is not a number"),
        ("a,b,tbd\nb,c,1\nc,a,2\n", "line 1: 'tbd' in 'column 3' is not a number"),
        ("from,to,cost\na,b,1\nb,,2\n", "line 3: the link has no site under 'to'"),
        ("from,to,cost\na,b,1\nd\n", "line 3: the link has no site under 'to'"),
        ("from,to,cost\na,b,1\nb,c,1,5\n", "line 3: '5' stands beyond the header"),
        ("a,b,1\nb,c,1,5\n", "line 2: this row's cells do not line up"),
        ('from,to,cost\na,b,1\n"b,c,1\nc,d,1\n', 'line 3: a quote (") opens and is never closed'),
        ('from,to,cost\n"a,b,1\nb",c,1\n', "line 2: a stray quote"),
        ('from,to,cost,note\na,b,1,"x\ny"\nb,c,?,z\n', "line 4: the link from 'b' to 'c' has no"),
        (priced("1,5", "2,5", "3.25"), "line 4: '3.25' in 'cost' does not have the decimal comma"),
        (priced("$5", "€6"), "line 3: 'cost' mixes the units"),
        ("from,to,cost A,cost B\na,b,1,2\n", "could be the cost; choose with --cost"),
        ("from,to,foo,bar\na,b,1,2\n", "could be the cost; choose with --cost"),
        ("from,to,existing\na,b,perhaps\n", "line 2: 'existing' must be yes or no"),
        ("Hull York\nYork Milton Keynes\n", "line 2: this row's cells do not line up"),
        ('// plan\n{"nodes": [1, 2], "edges": []}', "line 1: not valid JSON"),
        ("NAME : cut\nTYPE : TSP\n", "DIMENSION is missing"),
        ("from,to,cost\n", "no links"),
        (" \n", "nothing in it"),
        (b"\xd0\xcf\x11\xe0 and so on", "save it as plain .xlsx or CSV"),
        ("p edge 3 2\ne 1 2\ne 2 3\n", "DIMACS files are not read"),
    ],
)
def test_faults_are_named(content, message):
    assert message in refusal(content)


def test_columns_can_be_chosen_by_heading_or_number():
    content = "Plan,2026\nfee,west,east,capex\n1,a,b,50\n"
    assert links(read(content, columns={"source": "West", "target": 3}, cost="CAPEX")) == [("a", "b", 50)]
    assert "did you mean 'capex'?" in refusal(
        content, columns={"source": "west", "target": "east"}, cost="capx"
    )


def test_a_header_without_numbers_or_known_words_needs_the_flag():
    content = "alpha,omega\na,b\nb,c\n"
    assert "--header" in warned(read(content))
    assert read(content, header=True).sites == ("a", "b", "c")
    assert read("from,to\nto,c\n", header=False).sites == ("from", "to", "c")


def test_existing_links_need_no_cost():
    topology = read("von;nach;kosten;Bestand\na;b;;ja\nb;c;4;nein\nc;a;5;\n")
    assert topology.existing.tolist() == [True, False, False]
    assert topology.cost.tolist() == [0, 4, 5]
    assert read("from,to,status\na,b,Existing\nb,c,quoted\n").existing.tolist() == [True, False]


def test_self_loops_are_left_out_and_indices_skip_them():
    topology = read("from,to,cost,note\na,a,,loop\na,b,1,kept\n")
    assert topology.index.tolist() == [1]
    assert topology.link_attributes(0)["note"] == "kept"
    assert "line 2: ignored 1 self-loop, at 'a'" in warned(topology)


def test_links_that_are_all_listed_both_ways_get_a_warning():
    content = "a,b\nb,a\nb,c\nc,b\n"
    assert "--directed" in warned(read(content))
    assert not read(content, directed=True).warnings
