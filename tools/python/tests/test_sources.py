"""Every kind of graph goes in, and the caller's own labels come out."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import dismantle


def largest_without(graph, removed):
    assert set(removed) <= set(graph)
    rest = graph.subgraph(set(graph) - set(removed))
    return max(map(len, nx.connected_components(rest)), default=0)


@pytest.mark.parametrize(
    "label", [int, lambda n: f"user {n}, é", lambda n: (n // 10, n % 10), lambda n: -n, float]
)
def test_networkx_confirms_the_largest_component(graph, label):
    graph = nx.relabel_nodes(graph, label)
    result = dismantle.run(graph, 10)
    assert largest_without(graph, result.removed) == result.largest_component <= 10
    assert 0 < result.fraction < 0.5
    assert dismantle.verify(graph, result, 10)
    assert not dismantle.verify(graph, result.removed[1:], 10)


def test_every_form_of_a_graph_gives_the_same_set(graph, tmp_path):
    nx.write_edgelist(graph, "g.txt", data=False)
    edges = np.array(graph.edges)
    forms = [
        tmp_path / "g.txt",
        nx.MultiDiGraph(graph),
        list(graph.edges),
        edges,
        edges.astype(float),
        nx.to_scipy_sparse_array(graph, nodelist=range(300)),
        nx.to_pandas_edgelist(graph).assign(weight=2),
        igraph.Graph(n=300, edges=edges.tolist()),
        dismantle.convert(graph, "g.csr"),
        "g.csr",
    ]
    expected = dismantle.run(graph, 10, effort="fast").removed
    for form in forms:
        assert dismantle.run(form, 10, effort="fast").removed == expected, type(form)


def test_igraph_vertices_go_by_name():
    graph = igraph.Graph.Famous("Zachary")
    graph.vs["name"] = [f"member {index}" for index in range(34)]
    result = dismantle.decycle(graph)
    assert result.lower_bound <= len(result.removed) == 7
    graph.delete_vertices(result.removed)
    assert graph.is_acyclic()


def test_isolated_nodes_count_and_survive_a_file():
    graph = nx.path_graph(["a", "b, c", '"d"'])
    graph.add_node("alone")
    dismantle.convert(graph, "g.csr")
    again = dismantle.convert("g.csr")
    assert (again.nodes, again.edges) == (4, 2)
    assert dismantle.run(again, 1).removed == ["b, c"]
    assert dismantle.run(nx.Graph()).removed == []


def test_costs_and_protection_go_by_label():
    bow_tie = nx.Graph([("hub", "a"), ("hub", "b"), ("a", "b"), ("hub", "c"), ("hub", "d")])
    bow_tie.add_edge("c", "d")
    assert dismantle.decycle(bow_tie).removed == ["hub"]
    cheap = dismantle.decycle(bow_tie, costs={"hub": 5, "a": 0.25, "c": 0.5})
    assert (sorted(cheap.removed), cheap.cost) == (["a", "c"], 0.75)
    assert sorted(dismantle.decycle(bow_tie, protect=["hub", "a", "c"]).removed) == ["b", "d"]
    with pytest.raises(ValueError, match="'a', 'b', 'hub'"):
        dismantle.decycle(bow_tie, protect=["hub", "a", "b"])


def test_the_curve_equals_a_replay_in_networkx(graph):
    removed = dismantle.run(graph, 10, effort="fast").removed
    replayed = [largest_without(graph, removed[:step]) for step in range(len(removed) + 1)]
    curve = dismantle.curve(graph, removed)
    assert curve.largest_component == replayed
    assert curve.area == pytest.approx(sum(replayed[1:]) / 300**2)


@pytest.mark.parametrize(
    ("source", "error", "advice"),
    [
        (np.zeros((2, 5), int), ValueError, "transpose"),
        (np.array([[0.5, 1]]), ValueError, "integers"),
        (pd.DataFrame({"a": [1, 2], "b": [2, None]}), ValueError, "row 1"),
        ([(1, 2), (3,)], ValueError, "row 1"),
        (7, TypeError, "networkx"),
    ],
)
def test_a_doubtful_source_is_refused(source, error, advice):
    with pytest.raises(error, match=advice):
        dismantle.run(source)


def test_a_boolean_mask_picks_nodes_or_is_refused():
    path = nx.path_graph(5)
    mask = np.arange(5) == 2
    for removed in [mask, list(mask), mask.tolist(), pd.Series(mask)[::-1], {2: True, 3: False}]:
        assert dismantle.curve(path, removed).removed == [2]
    for graph, removed in [(path, mask[:4]), (list(path.edges), mask)]:
        with pytest.raises(TypeError, match="mask"):
            dismantle.run(graph, protect=removed)


def test_timestamps_that_differ_in_nanoseconds_are_different_nodes(tmp_path):
    times = pd.to_datetime([1, 2, 3])
    table = pd.DataFrame({"source": times[:2], "target": times[1:]})
    for source in [table, table.to_numpy()]:
        assert dismantle.convert(source, tmp_path / "g.csr").nodes == 3


def test_keywords_settle_what_a_file_leaves_open():
    with open("g.csv", "w") as edges, open("names.txt", "w") as names:
        edges.write("from,to\n0,1\n1,2\n3,NA\n")
        names.write("a\nhub\nb\nalone\n")
    with pytest.raises(ValueError, match="missing"):
        dismantle.convert("g.csv")
    graph = dismantle.convert("g.csv", missing="NA", names="names.txt")
    assert (graph.nodes, dismantle.run(graph, 1).removed) == (4, ["hub"])
    open("nobody.txt", "w").close()
    with pytest.raises(ValueError, match="lists no node"):
        dismantle.run(graph, 1, protect="nobody.txt")
