"""Charts as PNG, at the width of a printed page or of a phone."""

import io
import pickle
import textwrap
import threading
import warnings
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates, font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure
from PIL import Image

from reports.charts import Axis, Chart, HeatMap, Series
from reports.render import fonts
from reports.render.cells import width_of
from reports.words import number, say

# Distinct under the common colour-vision deficiencies; markers differ too, for photocopies.
PALETTE = ("#2f7d4f", "#d9822b", "#3b6fb6", "#8c5aa8", "#7a7a7a", "#b5443c", "#3aa6b0", "#a89a2c")
MARKERS = "osD^vPX*"
INK = "#333333"
WIDE_IN, NARROW_IN = 6.4, 3.3
_MOST_LABELS = 40
# matplotlib's settings and font cache are shared by all threads.
_lock = threading.Lock()
_REMEMBERED = 8
_recent: dict[bytes, bytes] = {}


@lru_cache(maxsize=32)
def _family(path: Path) -> str:
    font_manager.fontManager.addfont(path)
    return str(font_manager.get_font(path).family_name)


def _wrapped(text: str, width: int, lines: int = 3) -> str:
    characters = max(2, round(width * len(text) / (width_of(text) or 1)))
    wrapped = textwrap.wrap(text.replace("·", "⋅"), characters)  # Noto's dot is a whole character wide
    return "\n".join(wrapped[:lines]) + ("…" if len(wrapped) > lines else "")


def _floats(values: Any) -> np.ndarray:
    return np.array(values, dtype=float)


class _Plot:
    """One chart. Its own x may lie along either side of the picture."""

    def __init__(self, axes: Axes, chart: Chart, language: str, narrow: bool) -> None:
        self.axes, self.chart, self.language, self.narrow = axes, chart, language, narrow
        names = (
            (self.name(x) for series in chart.series for x in series.x) if chart.x.kind == "category" else ()
        )
        self.categories = {name: place for place, name in enumerate(dict.fromkeys(names))}
        widest = max(map(width_of, self.categories), default=0)
        self.room = (40 if narrow else 90) // max(1, len(self.categories))
        self.horizontal = chart.horizontal or (
            1 < len(self.categories) <= _MOST_LABELS and widest > 2 * self.room
        )

    def name(self, category: Any) -> str:
        return number(category) if isinstance(category, int | float) else say(category, self.language)

    def places(self, values: Sequence[Any]) -> np.ndarray:
        if self.chart.x.kind == "category":
            return _floats([self.categories[self.name(value)] for value in values])
        if self.chart.x.kind == "date":
            return _floats(dates.date2num(np.array([str(v) for v in values], dtype="datetime64[s]")))
        return _floats(values)

    def oriented(self, x: Any, y: Any) -> tuple[Any, Any]:
        return (y, x) if self.horizontal else (x, y)

    def series(self, series: Series, index: int, shift: float, width: float) -> Any:
        axes, shade = self.axes, index if series.colour is None else series.colour
        colour = PALETTE[shade % len(PALETTE)]
        x, y = self.places(series.x) + shift, _floats(series.y)
        if series.style == "bars":
            bars = axes.barh if self.horizontal else axes.bar
            artist: Any = bars(x, y, width, _floats(series.bases or 0), color=colour, alpha=0.85, linewidth=0)
        else:
            styles: dict[str, dict[str, Any]] = {
                "points": {"ls": "", "marker": MARKERS[shade % len(MARKERS)], "ms": 5, "zorder": 4},
                "dots": {"ls": "", "marker": "o", "ms": 2 if len(x) > 300 else 4, "alpha": 0.55, "mew": 0},
                "line": {"lw": 0.9 if len(x) > 200 else 1.6},
                "dashed": {"ls": "--", "lw": 1.3},
            }
            (artist,) = axes.plot(*self.oriented(x, y), color=colour, **styles[series.style])
        if series.intervals and len(x):
            low, high = _floats([ends or (None, None) for ends in series.intervals]).T
            if series.style in ("line", "dashed"):
                band = axes.fill_betweenx if self.horizontal else axes.fill_between
                band(x, low, high, color=colour, alpha=0.18, linewidth=0)
            else:
                spread: dict[str, Any] = {"xerr" if self.horizontal else "yerr": abs(high - low) / 2}
                ink = INK if series.style == "bars" else colour
                axes.errorbar(
                    *self.oriented(x, (low + high) / 2), fmt="none", ecolor=ink, lw=1, capsize=3, **spread
                )
        return artist

    def slots(self) -> dict[int, tuple[float, float]]:
        """Shift and width of each series that must stand beside the others."""
        every = self.chart.series
        beside = [i for i, series in enumerate(every) if series.style == "bars"]
        if not beside and self.categories:
            beside = [i for i, series in enumerate(every) if series.style == "points"]
        places = [self.places(every[i].x) for i in beside]
        distinct = np.unique(np.concatenate(places)) if places else _floats([])
        step = float(np.diff(distinct).min()) if len(distinct) > 1 and not self.categories else 1.0
        if len(distinct) == sum(map(len, places)):  # no two share a place
            return dict.fromkeys(beside, (0.0, 0.7 * step))
        width = 0.76 * step / len(beside)
        return {i: ((slot - (len(beside) - 1) / 2) * width, width) for slot, i in enumerate(beside)}

    def draw(self) -> None:
        axes, chart, language, slots = self.axes, self.chart, self.language, self.slots()
        legend = []
        for index, series in enumerate(chart.series):
            legend.append((self.series(series, index, *slots.get(index, (0, 0))), say(series.name, language)))
        across, along = (axes.axvline, axes.axhline) if self.horizontal else (axes.axhline, axes.axvline)
        if any(series.style == "bars" for series in chart.series):
            across(0, color=INK, lw=0.7)
        for index, rule in enumerate(chart.rules):
            line, place = (across, rule.value) if rule.axis == "y" else (along, rule.value)
            if rule.axis == "x" and isinstance(rule.value, str):
                place = self.places([rule.value])[0]
            dashes = ("--", ":", "-.")[index % 3] if rule.label else "-"
            legend.append((line(place, color=INK, lw=0.8, ls=dashes), say(rule.label, language)))
        if chart.one_to_one:
            ends = (*axes.get_xlim(), *axes.get_ylim())
            axes.set(xlim=(min(ends), max(ends)), ylim=(min(ends), max(ends)), aspect=1)
            legend.append((axes.axline((ends[0], ends[0]), slope=1, color=INK, lw=0.8, ls="--"), "1:1"))
        if chart.aspect:
            axes.set_aspect(chart.aspect, adjustable="datalim")
        x_side, y_side = self.oriented("x", "y")
        _axis(axes, x_side, chart.x, language, self.narrow)
        _axis(axes, y_side, chart.y, language, self.narrow)
        axes.grid(axis=y_side if self.categories else "both", color="#e4e4e4", lw=0.6)
        if self.categories:
            self.label_categories(x_side)
        self.add_legend([(artist, _wrapped(name, 44)) for artist, name in legend if name])

    def label_categories(self, side: str) -> None:
        count = len(self.categories)
        most = _MOST_LABELS if self.horizontal else 6 if self.narrow else 12
        every = -(-count // most) if self.horizontal or count > _MOST_LABELS else 1
        room = (16 if self.narrow else 30) if self.horizontal else max(self.room * every, 4)
        labels = [_wrapped(name, room) for name in self.categories]
        getattr(self.axes, f"set_{side}ticks")(range(0, count, every), labels[::every])
        margin = 0.6 if count > 2 else 1
        ends = (-margin, count - 1 + margin)
        getattr(self.axes, f"set_{side}lim")(ends[::-1] if self.horizontal else ends)

    def add_legend(self, entries: Sequence[tuple[Any, str]]) -> None:
        if entries:
            artists, names = zip(*entries, strict=True)
            columns = max(1, (46 if self.narrow else 100) // (max(map(width_of, names)) + 8))
            self.axes.figure.legend(artists, names, loc="outside upper center", ncols=columns, frameon=False)


def _axis(axes: Axes, side: str, axis: Axis, language: str, narrow: bool) -> None:
    drawn = axes.xaxis if side == "x" else axes.yaxis
    drawn.set_label_text(_wrapped(say(axis.label, language), 80 if side == "x" and not narrow else 36))
    if axis.kind == "date":
        locator = dates.AutoDateLocator(minticks=2, maxticks=4 if narrow else 8)
        formatter = dates.AutoDateFormatter(locator)
        formatter.scaled = {
            365.0: "%Y",
            30.0: "%Y-%m",
            1.0: "%m-%d" if narrow else "%Y-%m-%d",
            1 / 24: "%m-%d %H:%M",
        }
        drawn.set(major_locator=locator, major_formatter=formatter)
    elif axis.kind != "category":
        whole = axis.kind == "integer"
        bins = 4 if narrow and side == "x" else 6
        drawn.set_major_locator(
            ticker.MaxNLocator(bins, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1 if whole else 2)
        )
        if 0 < len(axis.ticks) <= bins:
            drawn.set_major_locator(ticker.FixedLocator(axis.ticks))
        drawn.set_major_formatter(
            ticker.FuncFormatter(lambda value, _: number(round(value) if whole else round(value, 10)))
        )
    if any(end is not None for end in axis.limits):
        getattr(axes, f"set_{side}lim")(*axis.limits)
    if axis.inverted:
        drawn.set_inverted(True)


def _heat_map(axes: Axes, chart: HeatMap, language: str, narrow: bool) -> None:
    values = np.ma.masked_invalid(_floats(chart.values))
    image = axes.imshow(
        values,
        extent=tuple(chart.extent) if chart.extent else None,  # type: ignore[arg-type]
        cmap="BrBG" if chart.diverging else "viridis",
        norm=CenteredNorm() if chart.diverging else None,
        aspect=chart.aspect or "auto",
        interpolation="nearest",
    )
    axes.set_facecolor("#d9d9d9" if chart.diverging else "white")  # blank must not look like zero
    for outline in chart.outlines:
        axes.plot(*_floats(outline).T, color=INK, lw=0.7)
    if len(chart.markers):
        axes.plot(*_floats(chart.markers).T, ls="", marker="o", ms=4, mfc="white", mec=INK)
    _axis(axes, "x", chart.x, language, narrow)
    _axis(axes, "y", chart.y, language, narrow)
    label = _wrapped(say(chart.scale, language), 40)
    axes.figure.colorbar(image, label=label, location="bottom" if narrow else "right", shrink=0.9)


def draw(chart: Chart | HeatMap, language: str, narrow: bool = False) -> bytes:
    """The last few are remembered: a report is drawn again for its check at issue, and for each draft format."""
    key = pickle.dumps((chart, language, narrow, fonts.for_charts()))
    with _lock:
        picture = _recent.pop(key, None) or _drawn(chart, language, narrow)
        _recent[key] = picture
        if len(_recent) > _REMEMBERED:
            del _recent[next(iter(_recent))]
    return picture


def _drawn(chart: Chart | HeatMap, language: str, narrow: bool) -> bytes:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")  # see `fonts.undrawable`
        style: Any = {
            **{key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"},
            "font.family": [_family(path) for path in fonts.for_charts()],
            "font.size": 9,
            "text.parse_math": False,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.axisbelow": True,
            "axes.edgecolor": INK,
        }
        with matplotlib.rc_context(style):
            figure = Figure(dpi=240 if narrow else 200, layout="constrained")
            axes, height = figure.add_subplot(), 3.0
            if isinstance(chart, HeatMap):
                _heat_map(axes, chart, language, narrow)
                height = 4.0 if chart.aspect else 3.3
            else:
                plot = _Plot(axes, chart, language, narrow)
                plot.draw()
                if plot.horizontal and plot.categories:
                    height = min(8.0, max(2.0, 1.1 + (0.42 if narrow else 0.32) * len(plot.categories)))
                elif chart.one_to_one or chart.aspect or plot.horizontal:
                    height = 3.6
            figure.set_size_inches(NARROW_IN if narrow else WIDE_IN, height)
            pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    # Without transparency it is quicker to pack, here and in the PDF.
    picture = io.BytesIO()
    Image.frombytes("RGBA", size, pixels).convert("RGB").save(picture, "PNG", dpi=(figure.dpi, figure.dpi))
    return picture.getvalue()
