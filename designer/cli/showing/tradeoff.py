"""A trade-off in words."""

from typing import TYPE_CHECKING

import designer
from designer.cli.terminal import figure, say, show_notes, table
from designer.errors import counted, some

if TYPE_CHECKING:
    from designer.cli.summary import Summary
    from designer.tradeoffs.results import Point, Saving

_POINTS, _PRICES = 12, 4


def _row(index: int | str, point: "Point") -> list[str]:
    missed = sum(scenario.status == "missed" for scenario in point.scenarios)
    counts = [str(index), f"{point.cost:.12g}", str(point.boards), str(point.axle_counters)]
    proof = "optimal" if point.optimal else f"bound {point.lower_bound:.12g}"
    return [*counts, figure(point.worst_margin_s, 2), str(missed), proof]


def _saved(saving: "Saving") -> list[str]:
    return [f"{saving.cost:.12g}", str(saving.boards), str(saving.axle_counters)]


def details(result: "designer.TradeOffResult") -> None:
    of = " of the attainable," if result.unattainable else ""
    columns = [">index", ">cost", ">boards", ">counters", f">worst margin{of} s", ">missed", "proof"]
    timed = any(point.buffer_s is not None for point in result.front)
    rows = (
        [*_row(i, p), *[figure(p.buffer_s, 2)] * timed, result.mark(i)] for i, p in enumerate(result.front)
    )
    title = "Exact front: an optimal cost is the least for that worst margin"
    table(title, [*columns, *[">least buffer s"] * timed, ""], rows)
    if apart := result.off_the_front:
        title = "Off the front: each scenario uses its own tolerance"
        table(title, [*columns, ""], [[*_row("", apart), "cheapest compliant"]])
    if result.prices:
        table(
            "What is saved if one scenario need only be within tolerance, or is dropped",
            ["scenario", ">relaxed: cost", ">boards", ">counters", ">dropped: cost", ">boards", ">counters"],
            ([price.id, *_saved(price.relaxed), *_saved(price.dropped)] for price in result.prices),
        )
    if result.alternatives:
        others = [i for i, name in enumerate(result.objectives) if name != "cost"]
        table(
            f"Alternatives: the best found in {', '.join(result.objectives)}",
            [*columns[:5], *(f">{result.objectives[i]}" for i in others)],
            (
                [*_row(index, point)[:5], *(f"{point.objective_values[i]:g}" for i in others)]
                for index, point in enumerate(result.alternatives)
            ),
        )
    show_notes(result.notes)
    if least := result.least_cost_compliant:
        say(f"The cost of the cheapest compliant layout is for {least.optimal_for}.")
    say()


def summarise(said: "Summary", result: "designer.TradeOffResult") -> None:
    said.notes(result.notes)
    prices = sorted((p for p in result.prices if p.dropped.cost > 0), key=lambda p: -p.dropped.cost)
    said.table(
        "What the dearest requirements cost",
        ["scenario", ">saved if within tolerance", ">saved if dropped"],
        ([p.id, f"{p.relaxed.cost:.12g}", f"{p.dropped.cost:.12g}"] for p in prices[:_PRICES]),
        least=_PRICES,
    )
    _summarise_front(said, result)
    if result.alternatives:
        found = counted(len(result.alternatives), "alternative")
        said.say(f"The search found {found}; --details lists them.")
    if result.unattainable:
        said.say(
            f"No layout meets {some(result.unattainable, 2)}, so worst margins leave them out.", "yellow"
        )
    if result.ending != "finished":
        said.say(f"Ended early ({str(result.ending).replace('_', ' ')}); this is the best so far.", "yellow")
    if picked := result.picked:
        of = " of the attainable" * bool(result.unattainable)
        margin = f"worst margin{of} {figure(picked.worst_margin_s, 2)} s"
        margin = "no scenario within reach" if picked.worst_margin_s is None else margin
        if missed := [scenario.id for scenario in picked.scenarios if scenario.status == "missed"]:
            said.say(
                f"Picked: not compliant, missed {some(missed)}. Cost {picked.cost:.12g}, {margin}.",
                "bold red",
            )
        else:
            said.say(f"Picked: cost {picked.cost:.12g}, {margin}, compliant.", "bold")
    elif least := result.least_cost_compliant:
        proof = "proved least" if least.optimal else f"not proved least; lower bound {least.lower_bound:.12g}"
        said.say(f"Cheapest compliant: cost {least.cost:.12g}, {proof}.", "bold")
    else:
        said.say("No point of the front is compliant, nor is any other layout found.", "bold red")


def _summarise_front(said: "Summary", result: "designer.TradeOffResult") -> None:
    count = len(result.front)
    chosen = {index for index in (result.cheapest_compliant, result.knee) if index is not None}
    spread = _POINTS - 2
    chosen |= set(
        range(count) if count <= _POINTS else (i * (count - 1) // (spread - 1) for i in range(spread))
    )
    timed = any(point.buffer_s is not None for point in result.front)

    points: list[tuple[int | str, Point, str]] = [
        (i, result.front[i], result.mark(i)) for i in sorted(chosen)
    ]
    if apart := result.off_the_front:
        points.append(("", apart, "cheapest compliant"))

    def row(index: int | str, point: "Point", mark: str) -> list[str]:
        marks = [mark, "not proved" * (not point.optimal)]
        figures = [figure(point.buffer_s, 2)] * timed
        number, cost, boards, _, margin, missed, _ = _row(index, point)
        return [number, cost, boards, margin, *figures, missed, ", ".join(filter(None, marks))]

    which = f": {len(chosen)} of the {count} points of the front" * (len(chosen) < count)
    said.table(
        f"What further boards buy{which}",
        [">point", ">cost", ">boards", ">margin s", *[">buffer s"] * timed, ">missed", ""],
        (row(*each) for each in sorted(points, key=lambda each: each[1].cost)),
        least=_POINTS,
    )
