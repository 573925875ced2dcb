"""pandas frames in place of files."""

import numpy as np
import pytest

import netbrace
from tests.reading.files import links, places

pd = pytest.importorskip("pandas")

LINKS = {"From": ["a", "b"], "To": ["b", "c"], "Cost (EUR)": [4.5, 0]}
EXPECTED = [("a", "b", 4.5), ("b", "c", 0)]


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame,
        lambda frame: frame.set_index(["From", "To"]),
        lambda frame: frame.set_axis(["L1", "L2"]),
        lambda frame: frame.set_axis([7, 3]),
        lambda frame: frame.set_axis(range(3), axis=1),
        lambda frame: frame.convert_dtypes().astype({"From": "category"}),
    ],
)
def test_a_frame_of_links(change):
    assert links(netbrace.read(change(pd.DataFrame(LINKS)))) == EXPECTED


def test_missing_values_are_empty_cells_and_lists_stay_lists():
    more = {"existing": pd.array([None, True], dtype="boolean"), "ducts": [np.array([1, 2]), ["x;y"]]}
    frame = pd.DataFrame(LINKS | more | {"Cost (EUR)": [4.5, np.nan]})
    topology = netbrace.read(frame)
    assert topology.existing.tolist() == [False, True]
    assert list(topology.groups("ducts", "--risks")[1]) == [("1", "2"), ("x;y",)]
    with pytest.raises(netbrace.InputError, match="the frame, row 1: the link from 'b' to 'c' has no"):
        netbrace.read(frame.drop(columns="existing"))


@pytest.mark.parametrize("name", [None, "site"])
def test_a_frame_of_sites_named_by_its_index(name):
    sites = pd.DataFrame({"x": [0, 3, 3], "y": [0, 4, 0]}, index=pd.Index(list("abc"), name=name))
    assert places(netbrace.read(sites))["b"] == (3, 4)
    assert netbrace.read(pd.DataFrame(LINKS).iloc[:, :2], sites=sites).cost.tolist() == [5, 4]


def test_sites_numbered_by_the_index_are_those_of_the_links():
    sites = pd.DataFrame({"x": [0, 3, 3], "y": [0, 4, 0]})
    topology = netbrace.read(pd.DataFrame({"source": [0, 1], "target": [1.0, 2.0]}), sites=sites)
    assert links(topology) == [("0", "1", 5), ("1", "2", 4)]
    assert netbrace.read(sites).sites == ("0", "1", "2")


@pytest.mark.parametrize("labels", [list("abc"), [0, 1, 2]])
def test_a_square_frame_is_a_matrix(labels):
    frame = pd.DataFrame([[0, 1, 2], [1, 0, np.nan], [2, np.nan, 0]], index=labels, columns=labels)
    a, b, c = map(str, labels)
    assert links(netbrace.read(frame)) == [(a, b, 1), (a, c, 2)]


def test_an_empty_frame_is_refused():
    for frame in (pd.DataFrame(), pd.DataFrame(columns=["from", "to"])):
        with pytest.raises(netbrace.InputError, match="the frame"):
            netbrace.read(frame)
