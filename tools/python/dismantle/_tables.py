"""pandas tables, read by the rules of the command.

The engine's reader sees the first rows as a CSV file, and says what they are. The ends of a list of
edges are then taken from the table itself, so that labels keep their types.
"""

import csv
import re
import tempfile
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, permutations
from pathlib import Path
from typing import Any

from . import _native
from ._files import FilePath
from ._graph import Graph
from ._progress import warn
from ._sources import Edges, edges_of_columns, id_as_label

# More than the reader looks at, so that it never takes a sample for the whole table.
_SAMPLE_ROWS = 10_000
_SAMPLE_BYTES = 1 << 19
_SAMPLE_CELL = 200
# The reader reports a column by so many characters of its name.
_REPORTED_NAME = 40

_NAME_THEM = "name the two that hold an edge's ends, as in convert(table, columns=('from', 'to'))"


def read(
    session: _native.Session,
    table: Any,
    columns: Sequence[Hashable] | None,
    format: str | None,
    output: FilePath | None,
) -> Edges | Graph:
    """A list of edges gives its edges. Any other table is converted whole, into `output`."""
    is_settled = columns is not None or table.shape[1] == 2
    fields = _fields(table, index_goes_first=not is_settled)
    names = [field.name for field in fields]
    if len(fields) < 2:
        raise ValueError(f"a table of edges needs two columns, and this one has {table.shape[1]}")
    options: dict[str, object] = {"delimiter": ",", "header": True, "format": format}
    # The table marks its own gaps, so a word such as NA is a label.
    options |= {"missing": [], "encoding": "utf-8"}
    if columns is not None:
        # Exact labels come first, as a label may be a number. The reader resolves the rest.
        if [names.count(name) for name in columns] == [1, 1] and len(set(columns)) == 2:
            if format is None:
                return edges_of_columns(*(fields[names.index(name)] for name in columns))
            columns = [names.index(name) + 1 for name in columns]
        options["columns"] = ",".join(map(str, columns))
    if format is None and is_settled:
        options["format"] = "edgelist"

    headings = [_one_line(name) if name is not None else "" for name in names]
    with session.listener.holding_notes() as notes:
        found, chosen = _layout(session, headings, fields, options)
    if found != "edge list":
        return _convert(session, headings, fields, options, output)
    edges = edges_of_columns(*(fields[at] for at in _positions(headings, chosen)))
    # Its other notes are about how ids are spelled, and these are not spelled at all.
    _pass_on(note for note in notes if re.search("columns .* are read as", note))
    return edges


def _fields(table: Any, index_goes_first: bool) -> list[Any]:
    """The columns, and the levels of the index unless those only number the rows."""
    columns = [column for _, column in table.items()]
    index = table.index
    if any(name is not None for name in index.names):
        has_labels = True
    elif not index_goes_first:
        has_labels = False
    else:
        is_square = len(index) == len(columns) and set(index) == set(table.columns)
        has_labels = is_square or index.dtype.kind not in "iu"
    levels = [index.get_level_values(at) for at in range(index.nlevels if has_labels else 0)]
    # set_index(drop=False) leaves a copy of a column there.
    copies = [name for name in table.columns if name is not None]
    levels = [level.to_series(index=index) for level in levels if level.name not in copies]
    return levels + columns if index_goes_first else columns + levels


def _layout(
    session: _native.Session, headings: list[str], fields: list[Any], options: dict[str, object]
) -> tuple[str, str | None]:
    """The format, and the columns as the reader reports them."""
    with _as_file(headings, _sample(fields)) as path:
        try:
            return session.load([path], options, None).layout()
        except ValueError as error:
            raise ValueError(_in_python_terms(str(error))) from None


def _sample(fields: list[Any]) -> Iterator[list[str]]:
    size = 0
    for row in _rows(fields, min(_SAMPLE_ROWS, _SAMPLE_BYTES // len(fields) + 1)):
        row = [_one_line(cell)[:_SAMPLE_CELL] for cell in row]
        yield row
        size += sum(map(len, row)) + len(row)
        if size > _SAMPLE_BYTES:
            return


def _rows(fields: list[Any], count: int) -> Iterator[Sequence[object]]:
    step = max(_SAMPLE_BYTES // len(fields), 1)
    for start in range(0, min(count, len(fields[0])), step):
        parts = (field.iloc[start : min(start + step, count)] for field in fields)
        cells = (part.astype(object).where(part.notna(), "").tolist() for part in parts)
        yield from zip(*cells, strict=True)


def _one_line(cell: object) -> str:
    text = str(cell)
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text.strip()


@contextmanager
def _as_file(headings: list[str], rows: Iterable[Sequence[object]]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows(chain([headings], rows))
        yield path


def _positions(headings: list[str], chosen: str | None) -> tuple[int, ...]:
    if chosen is None:
        return 0, 1
    names = [name[:_REPORTED_NAME] or str(at) for at, name in enumerate(headings, 1)]
    named = [at for at, name in enumerate(names) if name in chosen]
    pairs = [(a, b) for a, b in permutations(named, 2) if f"{names[a]},{names[b]}" == chosen]
    # A column without a name is reported by its number, which may be the name of another.
    pairs = [pair for pair in pairs if all(headings[at] for at in pair)] or pairs
    if len(pairs) != 1:
        raise ValueError(
            f"the columns {headings} cannot be told apart; rename them, or {_NAME_THEM}"
        )
    return pairs[0]


def _convert(
    session: _native.Session,
    headings: list[str],
    fields: list[Any],
    options: dict[str, object],
    output: FilePath | None,
) -> Graph:
    with (
        _as_file(headings, _rows(fields, len(fields[0]))) as path,
        session.listener.holding_notes() as notes,
    ):
        try:
            native = session.load([path], options, output)
        except ValueError as error:
            raise ValueError(_in_python_terms(str(error))) from None
    _pass_on(notes)
    own: dict[str, Hashable] = {}
    if native.layout()[0] == "dense matrix":
        own = {str(field.name).strip(): field.name for field in fields if field.name is not None}
    ids = session.ids(native, list(range(native.nodes)))
    return Graph(native, [own.get(text, id_as_label(text)) for text in ids])


def _pass_on(notes: Iterable[str]) -> None:
    for note in dict.fromkeys(notes):
        if note.startswith("warning: "):
            warn(_in_python_terms(note))


def _in_python_terms(message: str) -> str:
    """Drops the name of the temporary file, and turns flags into the keywords of `convert`."""
    message = re.sub(r"^.*?table\.csv: ", "the table: ", message)
    message = re.sub("; (name them, as in|mend or remove).*", f"; {_NAME_THEM}", message)
    message = re.sub(
        r"--format (bipartite|matrix|edgelist|adjlist)", r"convert(table, format='\1')", message
    )
    return re.sub(r"--columns( \d+,\d+)?", "convert(table, columns=...)", message)
