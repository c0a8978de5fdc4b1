"""An argument that could be misread is understood or refused."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import dismantle

STAR = nx.empty_graph(6)
nx.add_star(STAR, [3, 0, 1, 2, 4, 5])
MASK = [0, 0, 0, 1, 0, 0]


@pytest.mark.parametrize(
    "mask",
    [
        MASK,
        np.array(MASK),
        np.array(MASK, float),
        pd.Series(MASK),
        pd.Series(MASK)[::-1],
        {3: 1, 4: 0},
    ],
)
def test_a_mask_of_numbers_protects_its_ones(mask):
    assert sorted(dismantle.run(STAR, 1, protect=mask).removed) == [0, 1, 2, 4, 5]


@pytest.mark.parametrize(
    "nodes", [[3], np.array([3]), pd.Series([3], [5]), STAR.subgraph([3]).nodes]
)
def test_a_list_of_nodes_stays_one(nodes):
    assert dismantle.verify(STAR, nodes, 1)
    assert dismantle.curve(STAR, [1, 0]).removed == [1, 0]


@pytest.mark.parametrize(
    "nodes",
    [
        [0, 1, 0],
        [1, 1, 1, 5, 1, 1],
        pd.Series([1, 1, 1, 5, 1, 1]),
        pd.Series({3: 1}),
        pd.DataFrame([[3, 4]]),
        {3: 2.5, 4: 0.5},
        STAR.degree,
        b"\x03",
    ],
)
def test_what_could_mean_two_sets_is_refused(nodes):
    with pytest.raises(TypeError, match="give"):
        dismantle.run(STAR, 1, protect=nodes)


def test_scores_are_an_order_with_the_highest_first(graph):
    scores = nx.betweenness_centrality(graph)
    expected = sorted(graph, key=scores.get, reverse=True)
    for given in (scores, pd.Series(scores)):
        assert dismantle.curve(graph, given).removed == expected
    assert dismantle.curve(STAR, STAR.degree).removed[0] == 3
    with pytest.raises(ValueError, match="nan"):
        dismantle.curve(graph, {0: float("nan"), 1: 2.0})


def test_only_the_edges_of_the_views_of_a_graph_are_a_graph():
    grid = nx.grid_2d_graph(3, 3)
    for view in (grid.adj, grid.nodes, grid.degree, grid.nodes(data="w")):
        with pytest.raises(TypeError, match="cannot read a graph"):
            dismantle.convert(view)
    with pytest.raises(ValueError, match="not a pair"):
        dismantle.convert([{"source": 1, "target": 2}])
    assert dismantle.convert(grid.edges).edges == dismantle.convert(grid.edges()).edges == 12


def test_the_data_of_the_nodes_are_costs_or_sizes():
    path = nx.path_graph(3)
    nx.set_node_attributes(path, {0: 0.1, 1: 7, 2: 0.2}, "w")
    verdict = dismantle.verify(
        path, [1], 0.2, costs=path.nodes(data="w"), sizes=path.nodes(data="w")
    )
    assert (verdict.valid, verdict.cost, verdict.largest_component) == (True, 7, 0.2)
    with pytest.raises(ValueError, match="--sizes"):
        dismantle.verify(path, [1], 0.2)
    for sizes, fault in [({0: 1, 1: 2}, "not listed"), ([1, -1, 1], "0 or more")]:
        with pytest.raises(ValueError, match=fault):
            dismantle.verify(path, [1], 1, sizes=sizes)


def test_a_mask_by_row_is_not_taken_for_one_by_node():
    with pytest.raises(TypeError, match="not indexed by node"):
        dismantle.run(nx.path_graph([1, 2, 3]), 1, protect=pd.Series([0, 1, 0]))
