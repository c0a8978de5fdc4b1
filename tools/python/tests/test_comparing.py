"""Studies, centralities and areas, against networkx, SciPy and the command."""

import math
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from scipy.integrate import simpson

import dismantle

SCORES = {
    "betweenness": lambda graph: nx.betweenness_centrality(graph, normalized=False),
    "pagerank": lambda graph: nx.pagerank(graph, tol=1e-12, max_iter=1000, weight=None),
    "kcore": nx.core_number,
    "degree": lambda graph: dict(graph.degree),
}
GRAPH = nx.disjoint_union(nx.les_miserables_graph(), nx.gnm_random_graph(40, 50, seed=1))


def largest(graph, removed, weight=lambda node: 1):
    parts = nx.connected_components(nx.restricted_view(graph, removed, []))
    return max((sum(map(weight, part)) for part in parts), default=0)


@pytest.mark.parametrize("method", SCORES)
def test_a_centrality_follows_the_scores_of_networkx(method):
    scores = SCORES[method](GRAPH)
    listed = [scores[node] for node in dismantle.run(GRAPH, 1, method=method, static=True).removed]
    assert listed == pytest.approx(sorted(scores.values(), reverse=True)[: len(listed)])
    rest = GRAPH.copy()
    for node in dismantle.run(GRAPH, 1, method=method).removed:
        scores = SCORES[method](rest)
        assert scores[node] == pytest.approx(max(scores[it] for it in rest if rest[it]))
        rest.remove_node(node)


@pytest.mark.parametrize("nodes", [50, 61, 70, 75])
def test_the_auc_is_scipys_up_to_each_papers_tenth(nodes):
    graph = nx.gnm_random_graph(nodes, 2 * nodes, seed=1)
    sizes = [largest(graph, range(step)) for step in range(1, nodes + 1)]
    curve = dismantle.curve(graph, range(nodes), 20)
    for auc, most in [(curve.auc_gdm, math.ceil(nodes / 10)), (curve.auc_mind, (nodes - 1) // 10)]:
        steps = next(step for step, size in enumerate(sizes, 1) if size <= most)
        assert auc == pytest.approx(simpson(sizes[:steps], dx=1) / nodes)
    assert sizes[curve.steps_to_bound - 1] <= 20 < sizes[curve.steps_to_bound - 2]


def test_a_study_writes_the_commands_table_and_goes_on_past_a_bad_graph(graph, command):
    graphs = {"ring": graph, "none": "missing.txt", "novel": nx.les_miserables_graph()}
    for name in ("ring", "novel"):
        nx.write_edgelist(graphs[name], f"{name}.txt", data=False)
    flags = "--methods pagerank,random --runs 2 --budget 5,10% -o expected.csv"
    command("compare", "ring.txt", "novel.txt", *flags.split())
    with pytest.warns(UserWarning, match="left out none"):
        study = dismantle.compare(
            graphs,
            methods=["pagerank", "random"],
            runs=2,
            budget=[5, "10%"],
            output="t.csv",
            report="r.html",
        )
    expected = pd.read_csv("expected.csv").drop(columns="seconds")
    pd.testing.assert_frame_equal(pd.read_csv("t.csv").drop(columns="seconds"), expected)
    columns = ["graph", "method", "seed", "budget", "largest_component", "connected_pairs"]
    assert study.to_pandas()[columns].to_dict("list") == expected[columns].to_dict("list")
    assert "novel, budget 7" in repr(study) and "novel" in Path("r.html").read_text("utf-8")
    [line] = (it for it in study["ring"].plot().lines if it.get_label() == "Random")
    means = expected.query("graph == 'ring' and method == 'random'").groupby("budget")
    assert line.get_ydata() == pytest.approx(means["largest_component"].mean() / 3)


def test_a_method_of_ones_own_is_a_list_scores_or_a_function(graph):
    scores = nx.betweenness_centrality(graph)
    own = {"scores": scores, "list": sorted(graph, key=scores.get, reverse=True)}
    found = dismantle.compare(
        graph, 10, methods=["betweenness+static", nx.betweenness_centrality], orders=own
    )
    assert set(found.methods) == {"betweenness+static", "betweenness_centrality", *own}
    [steps] = {trial.removed for trial in found.runs}
    assert largest(graph, own["list"][:steps]) <= 10 < largest(graph, own["list"][: steps - 1])


@pytest.mark.parametrize("method", ["auto", "minsum", "betweenness"])
def test_sizes_are_summed_as_networkx_sums_them(graph, method):
    load = {node: node % 4 / 4 for node in graph}
    result = dismantle.run(graph, 4.5, sizes=load, method=method)
    assert result.largest_component == largest(graph, result.removed, load.get) <= 4.5
    steps = range(len(result.removed) + 1)
    curve = dismantle.curve(graph, result, sizes=load)
    assert curve.largest_component == [
        largest(graph, result.removed[:it], load.get) for it in steps
    ]
    assert dismantle.compare(graph, 4.5, sizes=load, methods=[method])[method].area == curve.area
    parts = dismantle.components(graph, result, sizes=load).to_pandas()
    assert (
        parts["node"].map(load).groupby(parts["component"]).transform("sum").equals(parts["size"])
    )
    assert result.plot().get_ylabel() == "largest component (% of total size)"
