"""Cutting edges, against networkx's own measures."""

import pickle
from itertools import combinations

import igraph
import networkx as nx
import pandas as pd
import pytest

import dismantle


def largest(graph, cut):
    return max(map(len, nx.connected_components(nx.restricted_view(graph, [], cut))))


def test_costs_in_any_form_give_the_cheapest_cut_and_parallel_lines_add_up():
    lines = [("a", "b", 1.0), ("b", "c", 2.0), ("c", "b", 2.0), ("c", "d", 3.0), ("d", "e", 1.0)]
    multi = nx.MultiGraph()
    multi.add_weighted_edges_from(lines, "price")
    table = pd.DataFrame(lines, columns=["from", "to", "price"])
    for graph, costs in [
        (multi, "price"),
        (igraph.Graph.TupleList(lines, edge_attrs="price"), "price"),
        (table, table),
        (table, table.groupby(["from", "to"]).price.sum()),
        (multi, {("c", "b"): 4, ("d", "c"): 3}),
    ]:
        found = dismantle.run(graph, 3, remove="edges", costs=costs)
        assert (sorted(found.removed), found.cost) == ([("a", "b"), ("d", "e")], 2)
        assert dismantle.verify(graph, [("c", "b")], 3, remove="edges", costs=costs).cost == 4
    assert dismantle.run(multi, 3, remove="edges", protect=[("b", "a")], costs="price").cost == 3


def test_a_result_of_edges_goes_wherever_one_of_nodes_does(tmp_path):
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda node: f"n{node}")
    found = dismantle.run(graph, remove="edges", budget=2)
    best = min(largest(graph, cut) for cut in combinations(graph.edges, 2))
    assert found.largest_component == best == largest(graph, found.removed)
    found = pickle.loads(pickle.dumps(dismantle.run(graph, 10, remove="edges")))
    assert dismantle.verify(graph, found, 10) and len(dismantle.components(graph, found)) == 34
    assert f"of 78 edges ({len(found.removed) / 78:.2%})" in repr(found)
    assert list(found.to_pandas()[["source", "target"]].itertuples(index=False)) == found.removed
    assert found.plot().get_xlabel() == "edges removed (%)"
    assert f"Removed: {len(found.removed)} edges" in dismantle.draw(graph, found).svg
    dismantle.report(graph, found, tmp_path / "r.html")
    assert " \u2013 ".join(found.removed[0]) in (tmp_path / "r.html").read_text()


def test_an_order_by_scores_has_the_robustness_of_a_plain_replay_and_is_static_betweenness():
    graph = nx.les_miserables_graph()
    scores = nx.edge_betweenness_centrality(graph)
    order = sorted(scores, key=scores.get, reverse=True)
    area = sum(largest(graph, order[: step + 1]) for step in range(len(order)))
    curve = dismantle.curve(graph, scores, remove="edges")
    assert curve.robustness == pytest.approx(area / len(graph) / len(order))
    methods = ["auto", "betweenness+static", "degree"]
    found = dismantle.compare(graph, 20, remove="edges", methods=methods, orders={"mine": scores})
    for run in ("mine", "betweenness+static"):
        assert list(map(set, found[run].first_removed[:4])) == list(map(set, order[:4]))
    assert found["auto"].removed == min(run.removed for run in found.runs)


def test_an_edge_that_the_graph_lacks_is_named_by_its_labels():
    graph = nx.path_graph("abc")
    for arguments in ({"protect": [("a", "c")]}, {"costs": {("a", "c"): 1}}):
        with pytest.raises(ValueError, match="no edge between 'a' and 'c'"):
            dismantle.run(graph, 2, remove="edges", **arguments)
    with pytest.raises(ValueError, match="no edge attribute 'price'"):
        dismantle.run(graph, 2, remove="edges", costs="price")
    with pytest.raises(TypeError, match="is no edge"):
        dismantle.verify(graph, ["a"], 2, remove="edges")
