"""The figures. matplotlib is imported only when one is drawn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain, count
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._display import optional
from ._libraries import is_a

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = "osD^vP<>Xh"

# The ids by which a later plot on the same axes finds what is there.
_SERIES, _GUIDE = "dismantle-series", "dismantle-guide"

_BY_COST = "cost of the removals (% of total cost)"


class Line(NamedTuple):
    name: str
    steps: Sequence[float]
    sizes: Sequence[float]
    look: str | int | None = None
    """The method whose style it has, or its number among the caller's own."""
    costs: Sequence[float] | None = None
    band: tuple[Sequence[float], Sequence[float]] | None = None


class Whole(NamedTuple):
    """What the axes give shares of. A graph without sizes or costs has None for them."""

    nodes: int
    size: float | None
    cost: float | None
    edges: int | None = None
    """The number of edges, if those are removed."""

    def candidates(self) -> tuple[int, str]:
        """How many there are of what is removed, and its name."""
        return (self.nodes, "nodes") if self.edges is None else (self.edges, "edges")

    def size_axis(self) -> tuple[float, str]:
        """The percent in one unit, and the name of the axis."""
        name = "nodes" if self.size is None else "total size"
        return 100 / (self.size or self.nodes or 1), f"largest component (% of {name})"


class Estimate(NamedTuple):
    name: str
    share: float
    error: float


def curves(
    ax: Axes | None,
    lines: Sequence[Line],
    whole: Whole,
    bound: float | None,
    title: str | None,
    log: bool,
    lower_bound: int | None = None,
) -> Axes:
    ax, (y_unit, y_name) = _axes(ax), whole.size_axis()
    # Axes that hold curves already keep their meaning. A mean over seeds is known only by cost.
    count, noun = whole.candidates()
    by_count = f"{noun} removed (%)"
    x_name = by_count if whole.cost is None else _BY_COST
    x_name = ax.get_xlabel() if ax.get_xlabel() in (by_count, _BY_COST) else x_name
    by_cost = whole.cost is not None and (x_name == _BY_COST or any(it.band for it in lines))
    x_unit = 100 / ((whole.cost if by_cost else count) or 1)
    places = [[x_unit * at for at in (by_cost and line.costs) or line.steps] for line in lines]
    last_shown = _last_shown([x[-1] for x in places])
    for line, x in zip(lines, places, strict=True):
        name = line.name + f" (ends at {x[-1]:.3g}%)" * (x[-1] > last_shown)
        # The dot marks where the set ends.
        _draw(ax, line._replace(name=name), x, y_unit, dots=slice(-1, None))
    if bound is not None:
        _guide(ax, "y", y_unit * bound, _bound_name(bound, whole.size is not None))
    if lower_bound is not None and not by_cost:
        _guide(ax, "x", x_unit * lower_bound, f"lower bound: {_nodes(lower_bound)}")
    if log and whole.nodes:
        _log_y(ax)
    _start_at_zero(ax)
    if any(x[-1] > last_shown for x in places):
        ax.set_xlim(0, 1.08 * last_shown)
    return _finish(ax, title, x_name, y_name)


def budgets(
    ax: Axes | None,
    lines: Sequence[Line],
    whole: Whole,
    of_pairs: bool,
    title: str | None,
    log: bool,
) -> Axes:
    ax, (y_unit, y_name) = _axes(ax), whole.size_axis()
    if of_pairs:
        ordered_pairs = whole.size**2 if whole.size else whole.nodes * (whole.nodes - 1)
        y_unit, y_name = 200 / (ordered_pairs or 1), "connected pairs (% of all pairs)"
    count, noun = whole.candidates()
    x_unit = 100 / (whole.cost or count or 1)
    for line in lines:
        _draw(ax, line, [x_unit * budget for budget in line.steps], y_unit, dots=slice(None))
    if log:
        _log_y(ax)
    _start_at_zero(ax)
    return _finish(ax, title, f"budget (% of {'total cost' if whole.cost else noun})", y_name)


def _draw(ax: Axes, line: Line, x: Sequence[float], y_unit: float, dots: slice) -> None:
    style, y = _style(ax, line.look), [y_unit * size for size in line.sizes]
    ax.plot(x, y, label=line.name, **style)
    ax.plot(x[dots], y[dots], "o", markersize=4.5, color=style["color"], zorder=style["zorder"])
    if line.band is not None:
        low, high = ([y_unit * size for size in edge] for edge in line.band)
        ax.fill_between(x, low, high, color=style["color"], alpha=0.22, linewidth=0)


def component_sizes(
    ax: Axes | None,
    counts: Mapping[float, int],
    has_sizes: bool,
    bound: float | None,
    title: str | None,
    log: bool,
    label: str | None,
) -> Axes:
    if not counts:
        raise ValueError(
            "no node is left; of a whole order, take the first nodes that meet a bound"
        )
    ax, sizes = _axes(ax), sorted(counts)
    marker = _MARKERS[len(_series_on(ax)) % len(_MARKERS)]
    style = _style(ax)
    style.update(linestyle="none", marker=marker, markersize=5)
    ax.plot(sizes, [counts[size] for size in sizes], label=label, **style)
    if bound is not None:
        _guide(ax, "x", bound, _bound_name(bound, has_sizes))
    if log and sizes[-1] > 0:
        ax.set(xscale="log", yscale="log")
    _whole_ticks(ax.yaxis, *([] if has_sizes else [ax.xaxis]))
    _start_at_zero(ax)
    x_name = "size of the component" if has_sizes else "nodes in the component"
    return _finish(ax, title, x_name, "components")


def frequencies(
    ax: Axes | None,
    shares: Sequence[float],
    mean_size: float,
    name_and_method: tuple[str, str],
    title: str | None,
    log: bool,
) -> Axes:
    """`shares` falls, and holds no zeros."""
    ax, (name, method) = _axes(ax), name_and_method
    heights = [100 * share for share in shares] + [0]
    ax.plot(range(len(heights)), heights, drawstyle="steps-post", label=name, **_style(ax, method))
    _guide(ax, "x", mean_size, f"mean size of a set: {mean_size:,.1f}")
    if log and shares:
        _log_y(ax)
    _whole_ticks(ax.xaxis)
    _start_at_zero(ax)
    return _finish(ax, title, "nodes, most often removed first", "sets that hold the node (%)")


def estimates(
    ax: Axes | None, found: Sequence[Estimate], core_share: float, title: str | None, log: bool
) -> Axes:
    ax = _axes(ax)
    texts = [f"{100 * share:.2f}% ± {100 * error:.2f}" for _, share, error in found]
    if _series_on(ax):
        for (name, share, _), text in zip(found, texts, strict=True):
            ax.axvline(100 * share, label=f"{name}: {text}", **_style(ax) | {"linewidth": 1.2})
        if log:
            _log_y(ax)
        return _finish(ax, title, ax.get_xlabel(), ax.get_ylabel())
    names, shares, errors = zip(*found, Estimate("2-core", core_share, 0), strict=True)
    bars = ax.barh(
        names,
        [100 * share for share in shares],
        height=0.6,
        xerr=[100 * error for error in errors],
        color=[*(_native.line_style(None, index)[0] for index in range(len(found))), "0.7"],
    )
    ax.bar_label(bars, [*texts, f"{100 * core_share:.2f}%"], padding=5)
    ax.yaxis.set_inverted(True)
    if log and min(shares) > 0:
        ax.set(xscale="log", xlim=(10 * min(shares), 300 * max(shares)))
    else:
        ax.set_xlim(0, 130 * max(shares) or 1)
    return _finish(ax, title, "nodes (%)", "")


def _axes(ax: Axes | None) -> Axes:
    if ax is None:
        pyplot = optional("matplotlib.pyplot", "plot()")
        new: Axes = pyplot.subplots(figsize=(8.5, 4.4), layout="constrained")[1]
        new.grid(color="0.92")
        new.set_axisbelow(True)
        return new
    if not is_a(ax, "matplotlib.axes", "Axes"):
        raise TypeError(f"ax: expected one matplotlib Axes, not {type(ax).__name__}")
    return ax


def _series_on(ax: Axes) -> list[str]:
    return [gid for line in ax.lines if (gid := line.get_gid() or "").startswith(_SERIES)]


def _style(ax: Axes, look: str | int | None = None) -> dict[str, Any]:
    """The engine's style for `look`, or if `ax` has that already, the next one for own lines."""
    if isinstance(look, str) and _native.proper_name(look, False) is None:
        look = None
    looks = chain([] if look is None else [look], count())
    free = next(it for it in looks if f"{_SERIES}-{it}" not in _series_on(ax))
    method, index = (free, 0) if isinstance(free, str) else (None, free)
    colour, width, dashes = _native.line_style(method, index)
    return {
        "color": colour,
        # matplotlib counts dashes in widths of the line.
        "linestyle": (0, [length / width for length in dashes]) if dashes else "solid",
        "linewidth": 1.2 * width,
        # A dashed curve that lies on a solid one leaves both in sight.
        "zorder": 2.5 if dashes else 2.4,
        "gid": f"{_SERIES}-{free}",
    }


def _guide(ax: Axes, axis: str, value: float, label: str) -> None:
    gid = f"{_GUIDE}-{axis}-{value}"
    if all(line.get_gid() != gid for line in ax.lines):
        draw = ax.axvline if axis == "x" else ax.axhline
        draw(value, color="0.45", linewidth=0.9, label=label, gid=gid)


def _nodes(number: float) -> str:
    return f"{number:,} node" + "s" * (number != 1)


def _bound_name(bound: float, has_sizes: bool) -> str:
    return f"bound: {bound:,.12g}" if has_sizes else f"bound: {_nodes(bound)}"


def _whole_ticks(*axes: Any) -> None:
    ticker = optional("matplotlib.ticker", "plot()")
    for axis in axes:
        if axis.get_scale() == "linear":
            axis.set_major_locator(ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def _last_shown(ends: Sequence[float]) -> float:
    """A set far larger than most, as a random one is, runs off rather than squeeze the rest."""
    ends = sorted(ends)
    return max(end for end in ends if end <= 2.5 * ends[len(ends) // 2]) or ends[-1]


def _log_y(ax: Axes) -> None:
    ax.set_yscale("log", nonpositive="mask")
    ax.yaxis.set_major_formatter("{x:g}")


def _start_at_zero(ax: Axes) -> None:
    """Leaves the limits automatic, so that a later plot can widen them."""
    ax.update_datalim([(0, 0)], ax.get_xscale() == "linear", ax.get_yscale() == "linear")
    # The margin below stays, as a bound of 1% would otherwise merge with the frame.
    ax.lines[-1].sticky_edges.x.append(0)
    ax.autoscale_view()


def _finish(ax: Axes, title: str | None, x_label: str, y_label: str) -> Axes:
    ax.set(xlabel=x_label, ylabel=y_label)
    if title is not None:
        ax.set_title(title)
    handles = ax.get_legend_handles_labels()[0]
    if handles:
        handles.sort(key=lambda handle: (handle.get_gid() or "").startswith(_GUIDE))
        # Beside the axes it covers no curve, and the figure must then make room for it.
        ax.legend(
            handles=handles,
            loc="upper left",
            bbox_to_anchor=(1, 1),
            handlelength=3.4,
            fontsize="small",
            frameon=False,
        )
        figure: Any = ax.figure.figure
        if figure.get_layout_engine() is None:
            figure.set_layout_engine("tight")
    return ax
