"""A pandas table is read as the command reads the same table from a file."""

import warnings

import networkx as nx
import pandas as pd
import pytest

import dismantle


def tables(graph):
    first, second = map(list, zip(*graph.edges, strict=True))
    rows = range(len(first))
    named = nx.relabel_nodes(graph, "n{}".format)
    gephi = pd.DataFrame({"Source": first, "Target": second, "w": 0.5})
    return {
        "gephi": gephi,
        "weight first": gephi[["w", "Target", "Source"]],
        "filtered": gephi[gephi["Source"] % 7 > 0],
        "one end in the index": gephi.set_index("Source"),
        "both ends in the index": gephi.assign(year=2001).set_index(["Source", "Target"]),
        "paired names": pd.DataFrame({"t": rows, "fbus": first, "tbus": second}),
        "by values": pd.DataFrame({"p": [10**9 + n for n in rows], "q": first, "r": second}),
        "notes": gephi.assign(note='two\nlines, "quoted"', gap=None)[["note", "gap", *gephi]],
        "no names": gephi.set_axis(range(3), axis=1).rename(index="edge {}".format),
        "matrix": nx.to_pandas_adjacency(named),
        "numbered matrix": nx.to_pandas_adjacency(graph).iloc[::-1],
    }


TABLES = tables(nx.connected_watts_strogatz_graph(60, 4, 0.3, seed=1))


@pytest.mark.parametrize("name", TABLES)
def test_a_table_gives_the_set_and_the_doubts_of_the_command(command, name):
    TABLES[name].to_csv("table.csv")
    expected = command("run", "table.csv", "-C", 5, "--method", "corehd")
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        removed = dismantle.run(TABLES[name], 5, method="corehd").removed
    assert list(map(str, removed)) == expected.stdout.split() != []
    assert len(doubts) == expected.stderr.count("warning: table.csv")
    assert dismantle.run("table.csv", 5, method="corehd").removed == removed


def test_the_rows_below_the_sample_count_and_labels_keep_their_types():
    table = pd.DataFrame({"w": 1, "From": [(n, "x") for n in range(12_000)], "To": "007"})
    assert dismantle.convert(table).edges == 12_000
    assert dismantle.curve(table, [(11_999, "x"), "007"]).largest_component == [12_001, 12_000, 1]


def test_an_index_that_repeats_a_column_is_passed_over():
    table = TABLES["gephi"].set_index("Source", drop=False)
    assert dismantle.convert(table).edges == len(table)


def test_a_matrix_may_be_larger_than_the_sample():
    grid = nx.grid_2d_graph(20, 20)
    matrix = pd.DataFrame(nx.to_numpy_array(grid), *[pd.Index(grid, tupleize_cols=False)] * 2)
    shared = dismantle.convert(matrix)
    assert (shared.nodes, shared.edges) == (400, grid.number_of_edges())
    assert dismantle.verify(shared, [(0, 1), (1, 0)], 397).components == 2


def test_a_doubt_is_told_in_pythons_terms_and_columns_settle_it():
    table = pd.DataFrame({"colour": list("rgb"), "who": list("xyz"), "whom": ["hub"] * 3})
    with pytest.raises(ValueError, match=r"^the table: it is not clear .* convert\(table, col"):
        dismantle.convert(table)
    for columns in [("who", "whom"), "WHO,whom", (2, 3)]:
        assert dismantle.run(dismantle.convert(table, columns=columns)).removed == ["hub"]
    unnamed = table.set_axis(range(3), axis=1)
    assert dismantle.run(dismantle.convert(unnamed, columns=(1, 2))).removed == ["hub"]
    with pytest.raises(ValueError, match='no column is named "what"'):
        dismantle.convert(table, columns=("who", "what"))


def test_two_kinds_of_node_can_be_kept_apart():
    table = pd.DataFrame({"userId": [1, 2, 3], "movieId": [1, 1, 1]})
    with pytest.raises(ValueError, match="format='bipartite'"):
        dismantle.convert(table)
    assert dismantle.convert(table, columns=("userId", "movieId")).nodes == 3
    assert dismantle.run(dismantle.convert(table, format="bipartite")).removed == ["R1"]


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        (pd.DataFrame({"w": 1, "src": [1, 2], "dst": [2, None]}, index=[7, 9]), "row 9: an end"),
        (pd.DataFrame({"source": [1, 2]}), "two columns"),
        (pd.DataFrame([[1, 2, 3]], columns=["source", "target", "target"]), "told apart"),
    ],
)
def test_a_broken_table_is_refused(table, advice):
    with pytest.raises(ValueError, match=advice):
        dismantle.convert(table)
