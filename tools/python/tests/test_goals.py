"""Orders, budgets and components, checked with networkx."""

import networkx as nx
import pytest

import dismantle

GRAPH = nx.les_miserables_graph()


def left_by(removed):
    return list(nx.connected_components(GRAPH.subgraph(set(GRAPH) - set(removed))))


@pytest.mark.parametrize("weighted", [False, True])
def test_an_order_has_the_robustness_that_networkx_gives_it(weighted):
    costs = dict(GRAPH.degree) if weighted else dict.fromkeys(GRAPH, 1)
    result = dismantle.order(GRAPH, costs=costs, protect=["Myriel"])
    assert sorted(result.removed) == sorted(set(GRAPH) - {"Myriel"})
    area = sum(
        costs[node] * max(map(len, left_by(result.removed[: step + 1])))
        for step, node in enumerate(result.removed)
    )
    assert result.robustness == pytest.approx(area / len(GRAPH) / sum(costs.values()))
    curve = dismantle.curve(GRAPH, result, costs=costs, protect=["Myriel"])
    assert curve.robustness == result.robustness
    assert "R = " in repr(result)


def test_a_start_is_improved():
    start = sorted(GRAPH)[:10]
    assert dismantle.order(GRAPH, start=start).robustness < dismantle.curve(GRAPH, start).robustness
    with pytest.raises(ValueError, match="Valjean"):
        dismantle.curve(GRAPH, ["Valjean"], protect=["Valjean"])


@pytest.mark.parametrize("minimise", ["largest", "pairs"])
def test_a_budget_leaves_the_components_that_networkx_finds(minimise):
    result = dismantle.run(GRAPH, budget=6, minimise=minimise)
    expected = left_by(result.removed)
    assert (len(result.removed), result.budget, result.max_component) == (6, 6, None)
    assert result.connected_pairs == sum(len(part) * (len(part) - 1) // 2 for part in expected)
    verdict = dismantle.verify(GRAPH, result, budget=6)
    assert verdict and verdict.connected_pairs == result.connected_pairs
    assert not dismantle.verify(GRAPH, result, budget=6, costs="degree")

    found = {}
    for row in dismantle.components(GRAPH, result):
        found.setdefault((row.component, row.size), set()).add(row.node)
    assert set(map(frozenset, found.values())) == set(map(frozenset, expected))
    assert [size for _, size in sorted(found)] == sorted(map(len, expected), reverse=True)


def test_wrong_goals_are_refused():
    with pytest.raises(ValueError, match="at least 0"):
        dismantle.run(GRAPH, budget=-1)
    with pytest.raises(TypeError, match="not both"):
        dismantle.run(GRAPH, 5, budget=5)
    with pytest.raises(TypeError, match="needs a budget"):
        dismantle.run(GRAPH, minimise="pairs")


def test_only_a_proven_answer_is_optimal():
    assert dismantle.run(nx.path_graph(9), 4).optimal
    assert not dismantle.run(nx.path_graph(9), 4, method="degree").optimal
