"""A sweep's chart, as a plot and as a page."""

import attrs
import pytest
from matplotlib.figure import Figure

from netbrace import Problem, Sweep
from netbrace.sweeps.chart import Chart
from tests.report import designs
from tests.report.browsing import texts


def hop_sweep(ports=(None,)):
    """Infeasible at 2 hops, and cheaper with each further one."""
    hostile = designs.ring_of(["</script><script>window.hacked=1</script>", "<b>x</b>", "c"])
    cells = [
        designs.too_many_hops(),
        attrs.evolve(hostile, cost=3e8, lower_bound=3e8),
        attrs.evolve(designs.square(), cost=2e8),
    ]
    limits = [2, (3, 5), None]
    return Sweep(
        tuple(
            attrs.evolve(design, problem=Problem(k=2, max_degree=most, max_hops=limit))
            for most in ports
            for design, limit in zip(cells, limits, strict=True)
        ),
        1.0,
        ("max_hops",),
    )


def test_the_varied_rule_is_on_the_axis_and_costs_are_plain_numbers():
    ax = hop_sweep((3, None)).plot(Figure().add_subplot())
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["2", "3:5", "any"]
    assert [tick.get_text() for tick in ax.get_yticklabels()][:2] == ["0", "100,000,000"]
    assert [line.get_label() for line in ax.lines] == ["3 ports", "any number of ports"]
    assert list(ax.lines[0].get_ydata()[1:]) == [3e8, 2e8]
    assert {"Infeasible", "300,000,000"} <= {text.get_text() for text in ax.texts}


def test_a_single_line_says_what_each_step_costs():
    ax = hop_sweep().plot(Figure().add_subplot())
    assert "300,000,000\n+50%" in [text.get_text() for text in ax.texts]
    assert ax.collections[-1].get_offsets().tolist() == [[0, 0]]


@pytest.mark.parametrize("cost", [0, 0.0007, 1, 4999, 5000, 1e12])
def test_the_levels_reach_above_the_dearest_design(cost):
    levels = Chart.of(Sweep((attrs.evolve(designs.square(), cost=cost),), 0.0)).levels
    assert levels[0] == 0 and levels[-1] > cost and 2 <= len(levels) <= 8


@pytest.mark.parametrize("width", [1280, 360])
def test_each_point_opens_its_design(show, width):
    page = show(hop_sweep((3, None)), width)
    assert page.evaluate("document.documentElement.scrollWidth") == width
    plot, point = (page.locator(part).first.bounding_box() for part in ("#plot", "#plot [href='#2']"))
    assert (point["y"] + point["height"] / 2 - plot["y"]) / plot["height"] == pytest.approx(0.25, abs=0.01)
    report = page.frame_locator("iframe")
    page.click("#plot [href='#2']")
    report.locator("#worst button").click()
    assert texts(page, "#cell-name") == ["3 ports, hops 3:5"]
    assert "<b>x</b>" in report.locator(".route span").all_text_contents()
    assert [frame.evaluate("window.hacked") for frame in page.frames] == [None, None]
    page.click("#previous")
    report.locator("#remedies").wait_for()
    page.go_back()
    report.locator("#cost >> text=300,000,000").wait_for()
    page.click("#next")
    report.locator("#cost >> text=200,000,000").wait_for()
    page.click("#back")
    page.click("#table tbody:has-text('any number of ports, any hops') td")
    report.locator("h1 >> text=Square").wait_for()
    page.keyboard.press("Escape")
    page.wait_for_selector("iframe", state="detached")


def test_reports_share_their_script(tmp_path):
    for name, ports in (("few", [3]), ("many", [3, 4, 5, 6])):
        hop_sweep(ports).write(tmp_path / f"{name}.html")
    assert (tmp_path / "many.html").stat().st_size < 2 * (tmp_path / "few.html").stat().st_size
