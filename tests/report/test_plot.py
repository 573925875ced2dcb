"""Pictures, and the notebook's view."""

import base64
from xml.etree import ElementTree

import attrs
import matplotlib as mpl
import networkx as nx
import pytest
from matplotlib.figure import Figure

from netbrace import Problem
from netbrace.model.requirement_words import requirement_words
from netbrace.model.result import Guarantee
from netbrace.report.plot import design_svg
from tests.report import designs


def layers(design):
    ax = Figure().add_subplot()
    assert design.plot(ax=ax) is ax
    return {collection.get_label(): collection for collection in ax.collections}


def test_new_existing_and_unused_links_are_drawn_apart():
    drawn = layers(designs.square())
    assert [line.tolist() for line in drawn["Existing link"].get_segments()] == [[[0, 0], [1, 0]]]
    assert [line.tolist() for line in drawn["Candidate"].get_segments()] == [[[0, 0], [1, 0.75]]]
    assert len(drawn["New link"].get_segments()) == 3


@pytest.mark.parametrize(
    ("build", "layer"),
    [
        (designs.cut_at_site, "Site of the cut"),
        (designs.short_of_ports, "Needs more ports"),
        (designs.exceeded, "Ports exceeded"),
    ],
)
def test_the_site_at_fault_is_marked(build, layer):
    assert layers(build())[layer].get_offsets().tolist() == [[0.5, 0.25]]


def test_roles_are_in_the_legend():
    legend = designs.homed().plot(Figure().add_subplot()).get_legend()
    assert {text.get_text() for text in legend.texts} == {
        "New link",
        "Required link",
        "In a risk group",
        "Opened site",
        "Hub",
    }


def test_a_risk_group_is_named():
    assert "<i>duct</i>" in [text.get_text() for text in designs.homed().plot(Figure().add_subplot()).texts]


@pytest.mark.parametrize(
    ("build", "callouts"),
    [
        (designs.cut_at_site, {"bottleneck", "missing link"}),
        (designs.short_of_ports, {"needs 4 ports"}),
        (designs.too_many_hops, {"fails", "at best 3 hops"}),
        (designs.parted_by_a_duct, {"D1 fails", "missing link"}),
    ],
)
def test_a_witness_is_labelled(build, callouts):
    assert callouts <= {text.get_text() for text in build().plot(Figure().add_subplot()).texts}


def test_a_map_has_land_a_credit_and_a_true_scale_bar():
    design = designs.on_the_globe({"w": (10, 60), "e": (12, 60), "n": (11, 60.3), "s": (11, 59.7)})
    ax = design.plot(Figure().add_subplot())
    (bar,), words = ax.lines, [text.get_text() for text in ax.texts]
    assert "20 km" in words and any("GSHHG" in text for text in words)
    assert max(bar.get_xdata()) - min(bar.get_xdata()) == pytest.approx(20 / 111.2, rel=0.01)
    assert b'id="land"' in design_svg(design)


def test_without_axes_a_pyplot_figure_is_made():
    mpl.use("agg")
    import matplotlib.pyplot as plt

    ax = designs.design_of(nx.MultiDiGraph(["ab", "ab", "ba"], name="Arcs")).plot()
    assert (plt.gcf(), ax.get_title("left")) == (ax.figure, "Arcs")
    plt.close(ax.figure)


@pytest.mark.filterwarnings("error")
def test_names_stay_text_whatever_the_style():
    names = ["$x^2$", r"$\bad{$", "<b>x</b>", "nul\x00", "東京"]
    with mpl.rc_context({"text.usetex": True}):
        svg = ElementTree.fromstring(design_svg(designs.ring_of(names)))
        assert mpl.rcParams["text.usetex"]
    texts = {text.text for text in svg.iter("{http://www.w3.org/2000/svg}text")}
    assert {*names[:3], "nul\\x00", "東京", "=<i>$ring$</i>\\x07"} <= texts


def test_the_same_design_gives_the_same_picture():
    assert design_svg(designs.design_of(nx.petersen_graph())) == design_svg(
        designs.design_of(nx.petersen_graph())
    )


def test_a_guarantee_is_never_rounded_down():
    design = attrs.evolve(designs.square(), method="paper", guarantee=Guarantee(1.0121, {}))
    assert "1.013\N{MULTIPLICATION SIGN} the optimum" in design._repr_html_()


def test_the_notebook_shows_figures_and_a_picture():
    html = designs.ring_of(["a", "b", "c"])._repr_html_()
    assert "<b>4.50</b>" in html and "25.00% above" in html
    assert "&lt;i&gt;$ring$" in html and "<i>" not in html
    assert base64.b64decode(html.split("base64,")[1].split('"')[0]).startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (Problem(k=1, max_degree=3), "1 path between any two sites; 3 ports per site"),
        (
            Problem(k=2, root=0, terminals=[0, 1], connectivity="edge"),
            "2 paths from 0 to 1 terminal, sharing no link",
        ),
        (
            Problem(requirements=[(0, 1, 1), (1, 2, 3)]),
            "Up to 3 paths for 2 listed pairs, sharing no link and no site",
        ),
    ],
)
def test_the_requirement_in_words(problem, words):
    assert requirement_words(designs.design_of(nx.cycle_graph(3), problem=problem)) == words
