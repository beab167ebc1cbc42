"""Draws the sketches of headways.md: `python docs/pictures/headways.py`. They are not to scale."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

LEADER, FOLLOWER, TRACK, MARK = "#0b62a4", "#c85a00", "#333333", "#b00020"
Points = Sequence[tuple[float, float]]

rcParams.update({"svg.hashsalt": "headways", "svg.fonttype": "none", "font.family": "sans-serif"})


def rail(track: Axes, *points: tuple[float, float]) -> None:
    track.plot(*zip(*points, strict=True), color=TRACK, linewidth=2, solid_capstyle="butt")


def platform(track: Axes, end: float) -> None:
    track.add_patch(Rectangle((end - 1, 0.25), 1, 0.35, color="#999999"))
    track.text(end - 0.5, 0.75, "platform", ha="center", fontsize=9)


def loop(track: Axes) -> None:
    rail(track, (3.5, 0), (4, 0.8), (6, 0.8), (6.5, 0))
    track.text(5, 1, "loop", ha="center", fontsize=9)


def train(chart: Axes, points: Points, name: str, at: tuple[float, float], later: float = 0) -> None:
    """Through (position, time) points."""
    colour = LEADER if name.startswith("leader") else FOLLOWER
    x, t = np.array(points).T
    chart.plot(x, t + later, color=colour, linewidth=2)
    ends = {"xy": (x[-1], t[-1] + later), "xytext": (x[-2], t[-2] + later)}
    chart.annotate("", **ends, arrowprops={"arrowstyle": "-|>", "color": colour, "shrinkB": 0})
    chart.text(*at, name, color=colour, ha="center", va="center")


def headway(chart: Axes, x: float, first: float, second: float, side: int = 1) -> None:
    for axes in chart.figure.axes:
        axes.axvline(x, color="#888888", linestyle=":", linewidth=1, zorder=0)
    arrow = {"arrowstyle": "<|-|>", "color": MARK, "shrinkA": 0, "shrinkB": 0}
    chart.annotate("", (x, first), (x, second), arrowprops=arrow)
    align = "left" if side > 0 else "right"
    chart.text(x + 0.15 * side, (first + second) / 2, "headway", color=MARK, ha=align, va="center")


def blocking(track: Axes, chart: Axes) -> None:
    """Equal trains at one speed. The longest block has the longest blocking time, so there the two touch."""
    boards, pace, before, after = [0.5, 2.3, 4.1, 7.2, 9.3], 0.35, 1.5, 0.7
    gap = before + pace * max(np.diff(boards)) + after
    for board in boards:
        track.plot([board, board], [0, 0.6], color=TRACK, linewidth=1)
        track.plot(board, 0.7, marker=">", color=TRACK)
    track.text(2.3, 1.1, "marker board", ha="center", fontsize=9)
    track.text(5.65, 0.15, "critical block", ha="center", fontsize=9, color=MARK)
    for later, colour in ((1.5, LEADER), (1.5 + gap, FOLLOWER)):
        for start, end in pairwise(boards):
            corner, time = (start, later + pace * start - before), before + pace * (end - start) + after
            chart.add_patch(Rectangle(corner, end - start, time, facecolor=colour, alpha=0.18, ec=colour))
    train(chart, [(0, 0), (10, 10 * pace)], "leader", (5.6, 2.4), 1.5)
    train(chart, [(0, 0), (10, 10 * pace)], "follower", (5.6, 5.6), 1.5 + gap)
    chart.plot(boards[2:4], [1.5 + pace * boards[3] + after] * 2, color=MARK, linewidth=2.5)
    headway(chart, 1.2, 1.5 + 1.2 * pace, 1.5 + 1.2 * pace + gap)


def case_a(track: Axes, chart: Axes) -> None:
    train(chart, [(0, 1), (10, 5)], "leader", (8, 3.2))
    train(chart, [(0, 1), (10, 5)], "follower", (8, 8.8), 3.5)
    headway(chart, 4, 2.6, 6.1)


STOPPING = [(0, 0), (5.5, 2.6), (5.5, 4), (10, 6.1)]


def case_b_start(track: Axes, chart: Axes) -> None:
    platform(track, 5.5)
    train(chart, [(0, 0.5), (10, 3.5)], "leader runs through", (7.5, 1.4))
    train(chart, STOPPING, "follower stops", (7.5, 9.5), 3.3)
    headway(chart, 0.3, 0.6, 3.44)


def case_b_end(track: Axes, chart: Axes) -> None:
    platform(track, 5.5)
    train(chart, STOPPING, "leader stops", (4.5, 1.2), 0.4)
    train(chart, [(0, 6.4), (10, 9.4)], "follower runs through", (4.5, 9.1))
    headway(chart, 9.7, 6.36, 9.31, -1)


def case_c_end(track: Axes, chart: Axes) -> None:
    loop(track)
    train(chart, [(0, 0.3), (3.5, 2.2), (5.7, 4.2), (5.7, 9.7)], "leader waits in the loop", (7.8, 4.6))
    train(chart, [(0, 4.8), (10, 7.8)], "follower overtakes", (8.2, 8.7))
    headway(chart, 3.5, 2.2, 5.85, -1)


def case_c_start(track: Axes, chart: Axes) -> None:
    loop(track)
    train(chart, [(0, 0.8), (10, 3.8)], "leader overtakes", (2, 2.8))
    train(chart, [(5.7, 0.2), (5.7, 5), (6.5, 6.5), (10, 8.8)], "follower leaves the loop", (3.6, 5.4))
    headway(chart, 6.5, 2.75, 6.5)


def case_d(track: Axes, chart: Axes) -> None:
    platform(track, 5.5)
    train(chart, STOPPING, "leader", (7.5, 4), 0.2)
    train(chart, STOPPING, "follower", (7, 9.6), 3.7)
    headway(chart, 2, 1.15, 4.65)


def junction(track: Axes, chart: Axes) -> None:
    track.set_ylim(-1.2, 1.2)
    rail(track, (0, 0.9), (10, 0.9))
    rail(track, (4.2, 0.9), (5.8, -0.9), (10, -0.9))
    track.text(5.2, 0.2, "crossing", fontsize=9)
    track.text(8.5, -0.7, "branch", fontsize=9)
    train(chart, [(0, 0.5), (10, 4.5)], "leader turns off to the branch", (7.3, 1.7))
    train(chart, [(10, 5.5), (0, 8.5)], "follower crosses its way", (2.6, 9.3))
    headway(chart, 5, 2.5, 7)


def opposing(track: Axes, chart: Axes) -> None:
    loop(track)
    track.text(8.2, 0.2, "single line", ha="center", fontsize=9)
    train(chart, [(10, 0.5), (5, 3.2), (0, 5.9)], "leader arrives", (8.6, 2.8))
    train(chart, [(5.8, 0.2), (5.8, 6.5), (10, 9.3)], "follower waits, then departs", (3.2, 7.2))
    headway(chart, 5.8, 2.77, 6.5)


def reoccupation(track: Axes, chart: Axes) -> None:
    platform(track, 5.5)
    train(chart, [(5.5, 0.2), (5.5, 2.5), (10, 5.2)], "leader departs", (8.4, 2.8))
    train(chart, [(0, 3.8), (5.5, 7), (5.5, 9.7)], "follower arrives", (2.4, 6.9))
    headway(chart, 5.5, 2.5, 7)


def save(draw: Callable[[Axes, Axes], None]) -> None:
    figure = Figure(figsize=(5.6, 3.6 if draw is blocking else 2.9), layout="constrained")
    track, chart = figure.subplots(2, sharex=True, height_ratios=[1, 3.6])
    track.set(ylim=(-0.8, 1.6), xlim=(-0.1, 10.1))
    track.set_axis_off()
    chart.set(ylim=(10.1, -0.1), xticks=[], yticks=[], ylabel="← time", xlabel="along the line →")
    chart.spines[["top", "right"]].set_visible(False)
    rail(track, (0, 0), (10, 0))
    draw(track, chart)
    figure.savefig(
        Path(__file__).with_name(f"{draw.__name__.replace('_', '-')}.svg"), metadata={"Date": None}
    )


if __name__ == "__main__":
    cases = case_a, case_b_start, case_b_end, case_c_end, case_c_start, case_d
    for each in (blocking, *cases, junction, opposing, reoccupation):
        save(each)
