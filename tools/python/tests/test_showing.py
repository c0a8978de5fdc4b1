"""Results as tables, figures and HTML."""

import json
import pickle
import subprocess
import sys
from collections import Counter
from dataclasses import asdict
from html.parser import HTMLParser
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import dismantle

HUB = "<script>alert('$a$')</script> &amp;"
GRAPH = nx.relabel_nodes(nx.les_miserables_graph(), {"Valjean": HUB})
RESULT = dismantle.run(GRAPH, 5, method="ci", reinsert=True, ci_radius=1, costs="degree")
RESULTS = {
    "result": RESULT,
    "curve": dismantle.curve(GRAPH, RESULT),
    "verdict": dismantle.verify(GRAPH, RESULT, 5),
    "components": dismantle.components(GRAPH, ["Javert"]),
    "comparison": dismantle.compare(GRAPH, 5, effort="fast"),
    "ensemble": dismantle.ensemble(GRAPH, 70, runs=3, method="degree"),
    "prediction": dismantle.predict(regular=3),
}


@pytest.fixture
def ax():
    return Figure().subplots()


def lines_of(ax):
    return {line.get_label(): line for line in ax.lines if not line.get_label().startswith("_")}


def sizes_without(removed):
    return list(map(len, nx.connected_components(nx.restricted_view(GRAPH, removed, []))))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data + "\n"


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_can_be_pickled_and_drawn(name, ax):
    copy = pickle.loads(pickle.dumps(RESULTS[name]))
    pd.testing.assert_frame_equal(copy.to_pandas(), RESULTS[name].to_pandas())
    assert copy.plot(ax=ax, title="Les Misérables", log=True) is ax
    assert ax.get_title() == "Les Misérables" and "log" in (ax.get_xscale(), ax.get_yscale())


def test_the_curve_of_a_large_graph_is_measured_once_and_only_when_needed(monkeypatch):
    graph, calls, replay = nx.les_miserables_graph(), [], dismantle._verbs._replay
    expected = dismantle.run(graph, 5, costs="degree").to_pandas()
    monkeypatch.setattr(dismantle._verbs, "QUICK_CURVE_EDGES", 0)
    monkeypatch.setattr(dismantle._verbs, "_replay", lambda *it: calls.append(1) or replay(*it))
    result = dismantle.run(graph, 5, costs="degree")
    assert "removed" in result._repr_html_() and not calls
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(result)).to_pandas(), expected)
    pd.testing.assert_frame_equal(result.to_pandas(), expected)
    assert calls == [1]


def test_labels_stay_text_in_a_notebook():
    pages = [Page(result._repr_html_()) for result in RESULTS.values()]
    assert not any("script" in page.tags for page in pages)
    assert all("table" in page.tags for page in pages)
    star = nx.Graph([(HUB, "a"), (HUB, "b")])
    naming = [dismantle.run(star), dismantle.curve(star, [HUB]), dismantle.components(star, [])]
    for result in [*naming, dismantle.ensemble(star, runs=2)]:
        assert HUB in Page(result._repr_html_()).text
    Path("g.csv").write_text("source,target\n<i>a</i>,b\n")
    assert "<i>a</i>" in Page(dismantle.convert("g.csv")._repr_html_()).text


def test_the_tables_are_the_commands_files(graph, command):
    nx.write_edgelist(graph, "g.txt", data=False)
    result = dismantle.run(graph, 10, method="corehd", costs="degree")
    Path("set.txt").write_text("\n".join(map(str, result.removed)))
    command("curve", "g.txt", "set.txt", "--costs", "degree", "-o", "curve.csv")
    command("verify", "g.txt", "set.txt", "-C", 10, "--components", "left.csv")
    steps = pd.read_csv("curve.csv", dtype={"node": "Int64"})
    whole = dismantle.curve(graph, result, costs="degree").to_pandas()
    pd.testing.assert_frame_equal(whole.astype({"node": "Int64"}), steps, check_dtype=False)
    assert result.to_pandas().to_dict("list") == steps[1:].to_dict("list")
    left = dismantle.components(graph, result)
    pd.testing.assert_frame_equal(left.to_pandas(), pd.read_csv("left.csv"))
    assert isinstance(left, list)


def test_a_results_plot_is_its_replay_in_networkx_above_the_bound():
    ax = RESULT.plot()
    curve, bound = lines_of(ax).items()
    pyplot.close(ax.figure)
    steps = range(len(RESULT.removed) + 1)
    assert curve[0] == "Collective Influence with reinsertion"
    spent = [sum(degree for _, degree in GRAPH.degree(RESULT.removed[:step])) for step in steps]
    assert curve[1].get_xdata() == pytest.approx([100 * cost / (2 * 254) for cost in spent])
    largest = [max(sizes_without(RESULT.removed[:step])) for step in steps]
    assert curve[1].get_ydata() == pytest.approx([100 * size / 77 for size in largest])
    assert (bound[0], bound[1].get_ydata()[0]) == ("bound: 5 nodes", pytest.approx(500 / 77))


def test_curves_on_the_same_axes_differ_by_dash_and_colour_and_share_the_bound(ax):
    RESULTS["comparison"].plot(ax)
    RESULTS["curve"].plot(ax, label="mine")
    *names, bound = [text.get_text() for text in ax.get_legend().get_texts()]
    assert {"Min-Sum", "CoreHD", "Collective Influence", "mine"} < set(names)
    assert bound == "bound: 5 nodes"
    curves = [lines_of(ax)[name] for name in names]
    assert len({line.get_color() for line in curves}) == 8
    assert len({str(line._unscaled_dash_pattern) for line in curves}) == 8


def test_a_far_larger_set_runs_off_the_figure_and_says_where_it_ends(ax):
    star = dismantle.compare(nx.star_graph(99), 1, methods="corehd,degree,random")
    assert star["random"].removed > 2.5 * star["degree"].removed
    star.plot(ax)
    assert 1 < ax.get_xlim()[1] < 2
    assert f"Random (ends at {star['random'].removed}%)" in lines_of(ax)


def test_the_sizes_of_the_components_are_those_of_networkx():
    for result in (RESULTS["verdict"], dismantle.components(GRAPH, RESULT)):
        points, bound = result.plot(Figure().subplots()).lines
        assert dict(points.get_xydata()) == Counter(sizes_without(RESULT.removed))
        assert bound.get_xdata()[0] == 5


def test_a_changed_set_is_not_drawn_with_its_old_curve():
    result = dismantle.run(GRAPH, 5, method="degree")
    result.removed.sort()
    with pytest.raises(ValueError, match="use curve"):
        result.to_pandas()


def test_the_package_needs_no_other_library_until_it_says_so():
    script = """
import sys
sys.modules.update(dict.fromkeys(["matplotlib", "pandas", "numpy"]))
import dismantle
result = dismantle.run([(1, 2), (2, 3)], costs={1: 2})
result._repr_html_()
for method in (result.plot, result.to_pandas):
    try:
        method()
    except ImportError as error:
        print(error)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.splitlines() == [
        "plot() needs matplotlib; install it with: pip install matplotlib",
        "to_pandas() needs pandas; install it with: pip install pandas",
    ]


def test_a_method_has_the_commands_colour_in_any_plot_and_no_legend_covers_it(ax, command):
    nx.write_edgelist(nx.les_miserables_graph(), "g.txt", data=False)
    command("compare", "g.txt", "--methods", "ci+reinsert", "--plot", "p.svg")
    colour = RESULT.plot(ax).lines[0].get_color()
    assert f'stroke="{colour}"' in Path("p.svg").read_text("utf-8")
    both = dismantle.compare(GRAPH, 5, methods=["random", "ci+reinsert"], runs=3)
    other = both.plot(Figure().subplots())
    assert lines_of(other)["Collective Influence with reinsertion"].get_color() == colour
    assert other.collections, "the seeds of random give a band"
    other.figure.savefig("p.png")
    legend = other.get_legend().get_window_extent()
    assert other.get_window_extent().x1 <= legend.x0 < legend.x1 <= other.figure.bbox.x1


def test_the_drawing_and_the_report_name_the_callers_nodes():
    assert "Gavroche" in Page(dismantle.draw(GRAPH, RESULT, "d.pdf")._repr_svg_()).text
    assert Path("d.pdf").read_bytes().startswith(b"%PDF")
    dismantle.report(GRAPH, RESULT, "r.html", title="<i>", costs="degree")
    page = Page(Path("r.html").read_text("utf-8"))
    assert HUB in page.text and "Bound: 5 nodes" in page.text and not {"i", "script"} & page.tags


def test_info_is_the_commands(command):
    Path("g.txt").write_text("1 2\n2 1\n2 3\n3 1\n3 3\n")
    expected = json.loads(command("info", "g.txt", "--json").stdout)
    assert asdict(dismantle.info("g.txt")).items() <= expected.items()
