"""Costs reach the nodes that they were meant for, or are refused."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import dismantle

PRICES = {"d": 8.0, "b": 0.5, "a": 2.0, "c": 0.0}


@pytest.fixture
def priced():
    graph = nx.path_graph(PRICES)
    nx.set_node_attributes(graph, PRICES, "price")
    return graph


def costs_as_read(graph, costs, nodes=PRICES):
    return {node: dismantle.verify(graph, [node], budget=1, costs=costs).cost for node in nodes}


@pytest.mark.parametrize(
    "costs",
    [
        "price",
        PRICES,
        pd.Series(PRICES).sort_index(),
        pd.Series(PRICES, dtype="Float64"),
        np.array(list(PRICES.values())),
        sorted(PRICES.items()),
    ],
)
def test_every_form_gives_each_node_its_own_cost(priced, costs):
    twin = igraph.Graph.from_networkx(priced, vertex_attr_hashable="name")
    for graph in (priced, twin, dismantle.convert(priced)):
        assert costs_as_read(graph, costs) == PRICES


def test_degrees_are_those_of_networkx(priced):
    for costs in ("degree", priced.degree):
        assert costs_as_read(priced, costs) == dict(priced.degree)
    nx.set_node_attributes(priced, dict(priced.degree), "degree")
    dismantle.run(priced, costs="degree")
    nx.set_node_attributes(priced, PRICES, "degree")
    with pytest.warns(UserWarning, match="attribute 'degree' differs"):
        assert costs_as_read(priced, "degree") == dict(priced.degree)


def test_an_attribute_gives_the_set_that_a_file_gives_the_command(graph, command):
    prices = {node: 1 + node * 7 % 5 for node in graph}
    nx.set_node_attributes(graph, prices, "price")
    nx.write_edgelist(graph, "g.txt", data=False)
    pd.Series(prices, name="cost").rename_axis("node").to_csv("costs.csv")
    expected = command("run", "g.txt", "-C", 10, "--effort", "fast", "--costs", "costs.csv").stdout
    for source, costs in [(graph, "price"), ("g.txt", pd.Series(prices)), ("g.txt", "costs.csv")]:
        result = dismantle.run(source, 10, effort="fast", costs=costs)
        assert result.removed == list(map(int, expected.split()))


def test_an_array_goes_by_number_where_the_nodes_have_no_order():
    edges = np.array([[2, 0], [0, 1]])
    assert costs_as_read(edges, [5, 6, 7], range(3)) == {0: 5, 1: 6, 2: 7}
    with pytest.raises(TypeError, match="not numbered from 0"):
        dismantle.run(edges + 1, costs=[5, 6, 7])


def test_an_array_for_shuffled_numbers_follows_the_graph_with_a_warning():
    with pytest.warns(UserWarning, match=r"costs\[0\] is taken as that of node 2") as caught:
        assert costs_as_read(nx.path_graph([2, 0, 1]), [5, 6, 7], [2]) == {2: 5}
    assert caught[0].filename == __file__


def test_only_a_dictionary_may_leave_nodes_out_in_silence(priced):
    assert costs_as_read(priced, {"a": 3}) == {"a": 3, "b": 1, "c": 1, "d": 1}
    with pytest.warns(UserWarning, match="3 nodes are not listed, such as 'b'"):
        assert costs_as_read(priced, pd.Series({"a": 3})) == {"a": 3, "b": 1, "c": 1, "d": 1}
    del priced.nodes["b"]["price"]
    with pytest.raises(ValueError, match="node 'b' is missing"):
        dismantle.run(priced, costs="price")


@pytest.mark.parametrize(
    ("costs", "error", "advice"),
    [
        ("prize", ValueError, "no node attribute 'prize'; the attributes are 'price'"),
        (pd.Series([1, 2, 3, 4]), ValueError, "no node 0; .* such as 'a'"),
        (pd.Series(1, index=list("abcda")), ValueError, "'a' is listed twice"),
        (pd.Series(PRICES | {"a": None}, dtype="Float64"), ValueError, "'a' is missing"),
        (pd.Series(PRICES).to_frame(), ValueError, "pick a column"),
        ([1, 2, 3], ValueError, "3 costs for 4 nodes"),
        ([1, np.nan, 3, 4], ValueError, "'b' is missing or NaN"),
        ({"c": -2}, ValueError, "'c' is -2"),
        ({"c": 1e39}, ValueError, "list it in protect"),
        ({"c": "2"}, TypeError, "'c' has '2'"),
        ({1, 2, 3, 4}, TypeError, "not set"),
        (2, TypeError, "not int"),
    ],
)
def test_doubtful_costs_are_refused(priced, costs, error, advice):
    with pytest.raises(error, match=advice):
        dismantle.run(priced, costs=costs)


def test_an_attribute_needs_the_graph_that_was_converted(priced):
    with pytest.raises(TypeError, match="no attributes such as 'price'"):
        dismantle.run(list(priced.edges), costs="price")
    shared = dismantle.convert(priced)
    priced.remove_node("d")
    with pytest.raises(ValueError, match="convert it again"):
        dismantle.run(shared, costs="price")
    assert dismantle.run(shared, 1, costs="degree").cost == 3


def test_a_node_file_gives_the_ways_out_of_the_command(tmp_path):
    graph, prices, keep = (tmp_path / name for name in ("g.txt", "prices.csv", "keep.txt"))
    graph.write_text("a b\nb c\nc a\n")
    prices.write_text("node,old,new\na,1,5\nb,2,7\nz,3,9\n")
    keep.write_text("c\nz\n")
    with pytest.raises(ValueError, match="--"):
        dismantle.run(graph, max_component=2, costs=prices)
    costs = dismantle.NodeFile(prices, columns="node,new", default=3, skip_unknown=True)
    assert dismantle.run(graph, max_component=2, costs=costs).cost == 3
    protect = dismantle.NodeFile(keep, skip_unknown=True)
    assert dismantle.run(graph, max_component=2, costs=costs, protect=protect).removed == ["a"]
