"""`compare`, `ensemble` and `predict` give what the command gives."""

import json
from collections import Counter
from dataclasses import asdict
from operator import itemgetter
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import dismantle


@pytest.fixture
def named():
    """Its hubs lower the radius of Collective Influence."""
    graph = nx.relabel_nodes(nx.les_miserables_graph(), "<{}>".format)
    nx.write_edgelist(graph, "g.txt", data=False)
    return graph


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({}, ""),
        (
            {"methods": ["minsum+no-reinsert", "ci+reinsert"], "ci_radius": 2, "costs": "degree"},
            "--methods minsum+no-reinsert,ci+reinsert --ci-radius 2 --costs degree",
        ),
    ],
)
def test_a_comparison_equals_the_commands(named, command, keywords, flags):
    shared = "compare g.txt --json -C 5 --seed 3 --effort fast"
    expected = json.loads(command(*shared.split(), *flags.split()).stdout)
    found = dismantle.compare(named, 5, seed=3, effort="fast", **keywords)
    assert list(found.methods) == [row["method"] for row in expected["methods"]]
    assert (found.nodes, found.edges, found.max_component) == (77, 254, 5)
    for row in expected["methods"]:
        point = itemgetter("step", "largest_component", "second_largest_component")
        row |= {"curve": list(map(point, row["curve"])), "seconds": 0}
        trial = asdict(found[row["method"]]) | {"seconds": 0}
        assert trial == {"ci_radius": None, "curve_costs": None} | row
    assert found.to_pandas()["removed"].tolist() == [row["removed"] for row in expected["methods"]]


def test_a_report_and_an_error_name_the_callers_nodes(named):
    found = dismantle.compare(named, 5, methods="degree,random", report="r.html")
    assert found["degree"].first_removed[0] == "<Valjean>"
    assert "&lt;Valjean&gt;" in Path("r.html").read_text("utf-8")
    for study in (dismantle.compare, dismantle.ensemble):
        with pytest.raises(ValueError, match="'<Cosette>', '<Valjean>'"):
            study(named, 1, protect=["<Valjean>", "<Cosette>"])


def test_a_run_has_the_commands_radius_and_nodes(command):
    nx.write_edgelist(nx.barabasi_albert_graph(800, 3, seed=1), "g.txt", data=False)
    expected = list(map(int, command("run", "g.txt", "--method", "ci").stdout.split()))
    assert dismantle.run("g.txt", method="ci").removed == expected
    assert dismantle.run("g.txt", method="ci", ci_radius=5).removed != expected


@pytest.mark.parametrize(
    ("keywords", "flags"), [({"method": "ci"}, "--method ci"), ({"decycle": True}, "--decycle")]
)
def test_an_ensemble_equals_the_commands(named, command, keywords, flags):
    shared = "ensemble g.txt --json -o f.csv -C 5 --runs 4 --seed 3 --effort fast"
    expected = json.loads(command(*shared.split(), *flags.split()).stdout)
    found = dismantle.ensemble(named, 5, runs=4, seed=3, effort="fast", **keywords)
    for key in expected.keys() - {"min_size", "max_size", "warnings"}:
        assert getattr(found, key) == pytest.approx(expected[key]), key
    pd.testing.assert_frame_equal(found.to_pandas(), pd.read_csv("f.csv"))


def test_an_ensemble_counts_the_sets_of_single_runs(graph):
    sets = [dismantle.run(graph, 10, method="corehd", seed=seed).removed for seed in (1, 2, 3)]
    found = dismantle.ensemble(graph, 10, runs=3, method="corehd")
    assert Counter(found.count) == sum(map(Counter, sets), Counter())
    assert found.count.keys() == set(graph)


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"regular": 3}, "--regular 3"),
        ({"mean_degree": 3.5, "depth": 1, "seed": 2}, "--mean-degree 3.5 --depth 1 --seed 2"),
        ({"graph": "g.txt", "depth": 1}, "g.txt --depth 1"),
    ],
)
def test_a_prediction_equals_the_commands(graph, command, keywords, flags):
    nx.write_edgelist(graph, "g.txt", data=False)
    expected = json.loads(command("predict", "--json", "--effort", "fast", *flags.split()).stdout)
    assert not expected.pop("warnings")
    found = dismantle.predict(effort="fast", **keywords)
    assert found.to_pandas().iloc[0].to_dict() == pytest.approx(expected)


def test_a_quarter_of_a_cubic_graph_must_go():
    cubic = nx.random_regular_graph(3, 50, seed=1)
    assert dismantle.predict(cubic, depth=200).one_rsb == pytest.approx(0.25, abs=0.002)


@pytest.mark.parametrize(
    ("study", "keywords", "error", "advice"),
    [
        ("compare", {"methods": ["bpd"]}, ValueError, "methods: 'bpd' is not one of auto"),
        ("compare", {"methods": []}, ValueError, "expected names"),
        ("compare", {"budget": 5, "max_component": 5}, TypeError, "budget"),
        ("compare", {"budget": [5, 0.1]}, ValueError, "less than one node"),
        ("compare", {"report": "edges.csv"}, ValueError, "html"),
        ("compare", {"report": "nowhere/r.html"}, FileNotFoundError, "nowhere"),
        ("compare", {"time_limit": -1}, ValueError, "time_limit"),
        ("ensemble", {"runs": 0}, ValueError, "runs"),
        ("ensemble", {"decycle": True, "method": "ci"}, TypeError, "leave method"),
        ("predict", {"mean_degree": 3}, TypeError, "exactly one"),
        ("predict", {"depth": 0}, ValueError, "depth"),
    ],
)
def test_wrong_arguments_are_named(graph, study, keywords, error, advice):
    with pytest.raises(error, match=advice):
        getattr(dismantle, study)(graph, **keywords)
