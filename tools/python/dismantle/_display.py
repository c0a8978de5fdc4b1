"""Results as HTML for a notebook and as pandas tables. All text is escaped here."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from importlib import import_module
from typing import Any

from . import _native

SHOWN = 10
"""The most nodes that a display lists."""

_LONGEST_LABEL = 60

Grid = Mapping[str, Any]
"""One of the engine's tables, with a `title` and `rows` of cells."""


def proper_name(
    method: str, cut_short: bool = False, approximate: bool = False, cuts_edges: bool = False
) -> str:
    name = _native.proper_name(method, cuts_edges) or "Decycling set"
    return name + (" (cut short)" if cut_short else " (approximate)" * approximate)


def optional(module: str, purpose: str) -> Any:
    """Imports a library that only some methods need."""
    library = module.partition(".")[0]
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] != library:
            raise
        message = f"{purpose} needs {library}; install it with: pip install {library}"
        raise ModuleNotFoundError(message, name=library) from None


def frame(columns: Mapping[str, Sequence[object]]) -> Any:
    return optional("pandas", "to_pandas()").DataFrame(columns)


def labels_column(labels: Sequence[object]) -> Any:
    """Keeps whole numbers whole beside a gap or a float, and tuples in one piece."""
    is_of_one_kind = len(set(map(type, labels))) == 1
    pandas = optional("pandas", "to_pandas()")
    return pandas.Series(labels, dtype=None if is_of_one_kind else object)


def label_text(label: object) -> str:
    """A node's label, cut short and without characters that would hide or turn other text."""
    text = str(label)
    text = text[:_LONGEST_LABEL] + ("…" if len(text) > _LONGEST_LABEL else "")
    return "".join(letter if letter.isprintable() else "\ufffd" for letter in text)


def first_labels(labels: Sequence[object]) -> str:
    shown = ", ".join(map(label_text, labels[:SHOWN]))
    return shown + (f" and {len(labels) - SHOWN:,} more" if len(labels) > SHOWN else "")


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 1e5 else f"{value:,.5g}"
    return f"{value:,}" if type(value) is int else str(value)


def facts_html(caption: str, facts: Mapping[str, object], *remarks: str) -> str:
    """A row for each fact that is not None."""
    rows = (
        f"<tr>{_cells('th', [name], 'left')}{_cells('td', [value], 'left')}</tr>"
        for name, value in facts.items()
        if value is not None
    )
    return _block(caption, "".join(rows), remarks)


def table_html(caption: str, rows: Sequence[Sequence[object]], *remarks: str) -> str:
    """The first row holds the headings, and the first column names each row."""
    head, *body = (
        f"<tr>{_cells(tag, row[:1], 'left')}{_cells(tag, row[1:], 'right')}</tr>"
        for tag, row in zip(["th"] + ["td"] * (len(rows) - 1), rows, strict=True)
    )
    return _block(caption, f"<thead>{head}</thead><tbody>{''.join(body)}</tbody>", remarks)


def grid_html(caption: str, grid: Grid, *remarks: str) -> str:
    return table_html(": ".join(filter(None, [caption, _title(grid)])), _texts(grid), *remarks)


def grid_text(grid: Grid) -> str:
    texts = _texts(grid)
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    lines = (
        "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        for name, *cells in texts
    )
    return "\n".join(filter(None, [_title(grid), *lines]))


def _title(grid: Grid) -> str:
    return f"{grid['title']} (* marks the best)" if grid["title"] else ""


def _texts(grid: Grid) -> list[list[str]]:
    return [["*" * cell["is_best"] + cell["text"] for cell in row] for row in grid["rows"]]


def _cells(tag: str, values: Iterable[object], side: str) -> str:
    texts = (escape(cell_text(value)) for value in values)
    style = f"text-align:{side};padding:0.2em 0.6em" + ";white-space:nowrap" * (tag == "th")
    return "".join(f'<{tag} style="{style}">{text}</{tag}>' for text in texts)


def _block(caption: str, rows: str, remarks: Iterable[str]) -> str:
    below = "".join(f"<p>{escape(remark)}</p>" for remark in remarks if remark)
    # Without these classes, Jupyter would typeset whatever stands between two dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(caption)}</b></p>'
        f"<table>{rows}</table>{below}</div>"
    )
