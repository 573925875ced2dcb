"""Cost matrices."""

import pytest

from tests.reading.files import links, read, refusal, warned

TRIANGLE = [("a", "b", 1), ("a", "c", 2), ("b", "c", 3)]


@pytest.mark.parametrize(
    "content",
    [
        ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n",
        "Costs\nfrom/to;A;B;C\na;-;1,0;2\nb;1;x;3\nc;2;3;\n",
        ",a,b,c\na,,1,2\nb,,,3\nc,,,\n",
        ",a,b,c\na,0\nb,1,0\nc,2,3,0\n",
        ",a,b,c\na,0,1,2\nb,0,0,3\nc,0,0,0\n",
        ",c,a,b\na,2,0,1\nb,3,1,0\nc,0,2,3\n",
        "  a b c\na 0 1 2\nb 1 0 3\nc 2 3 0\n",
        "a,b,c\n0,1,2\n1,0,3\n2,3,0\n",
        ",a,b,c,Total\na,0,1,2,3\nb,1,0,3,4\nc,2,3,0,5\nTotal,3,4,5,12\n",
    ],
)
def test_layouts(content):
    topology = read(content)
    assert links(topology) == TRIANGLE and not topology.directed


def test_without_labels_sites_count_from_one():
    assert links(read("0 1 2\n1 0 3\n2 3 0\n")) == [("1", "2", 1), ("1", "3", 2), ("2", "3", 3)]


def test_three_rows_of_three_can_be_ambiguous():
    content = "0 1 2\n4 0 3\n2 3 0\n"
    assert "--format table or --format matrix" in refusal(content)
    assert len(read(content, format="matrix").cost) == 6
    assert links(read(content, format="table"))[1] == ("4", "0", 3)


def test_an_asymmetric_matrix_is_directed():
    topology = read(",a,b\na,0,1\nb,2,0\n")
    assert topology.directed and links(topology) == [("a", "b", 1), ("b", "a", 2)]


def test_a_symmetric_matrix_gives_both_directions_on_request():
    topology = read(",a,b\na,0,4\nb,4,0\n", directed=True)
    assert links(topology) == [("a", "b", 4), ("b", "a", 4)]
    assert topology.index.tolist() == [0, 1] and topology.link_attributes(1) == {"cost": 4}


def test_empty_and_infinite_cells_are_no_links_and_zeros_are_free_ones():
    topology = read(",a,b,c\na,0,inf,0\nb,,0,3\nc,0,3,0\n")
    assert links(topology) == [("a", "c", 0), ("b", "c", 3)]
    assert "free links" in warned(topology)


def test_faults_are_named():
    assert "line 3: the link from 'b' to 'a' has a negative" in refusal(",a,b\na,0,1\nb,-1,0\n")
    assert "line 3: 'two' in" in refusal(",a,b\na,0,1\nb,two,0\n")
    slip = refusal(",Hull,Leeds,Yrok\nHull,0,1,2\nLeeds,1,0,3\nYork,2,3,0\n")
    assert "'Yrok' is on only one side of the matrix; did you mean 'York'?" in slip
