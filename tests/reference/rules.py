"""The equipment rules: what is fixed, and what a layout breaks.

A board is `(track, direction, mm)` and a counter is `(track, mm)`.
"""

from itertools import pairwise

SIGN = {"up": 1, "down": -1}


def mm(km):
    return round(km * 1e6)


def length(metres):
    return round(metres * 1e3)


def boards_of(layout):
    return {(board.track, board.direction, mm(board.km)) for board in layout.boards}


def counters_of(layout):
    return {(counter.track, mm(counter.km)) for counter in layout.axle_counters}


def track_named(case, name):
    return next(track for track in case.line.tracks if track.id == name)


def directions(case, track):
    return {service.direction for service in case.services if track in service.route}


def turnouts(case):
    """`(main, loop, toe, fouling point)` for each turnout."""
    fouling = length(case.rules.fouling_m)
    for loop in case.line.tracks:
        if loop.loop_of:
            yield loop.loop_of, loop.id, loop.start, loop.start + fouling
            yield loop.loop_of, loop.id, loop.end, loop.end - fouling


def platforms(case):
    return [platform for station in case.line.stations for platform in station.platforms]


def counter_of(case, board):
    track, direction, at = board
    return track, at + SIGN[direction] * length(case.rules.overlap_m)


def fixed_equipment(case):
    """The boards and the counters that every layout has."""
    overlap = length(case.rules.overlap_m)
    guarded = []
    for track in case.line.tracks:
        if not track.loop_of:
            guarded += [
                (track.id, d, at) for d in SIGN for at in (track.start + overlap, track.end - overlap)
            ]
    for main, loop, toe, fouling in turnouts(case):
        facing, trailing = ("up", "down") if fouling > toe else ("down", "up")
        guarded += [(main, facing, toe), (main, trailing, fouling), (loop, trailing, fouling)]

    boards = {(track, d, at - SIGN[d] * overlap) for track, d, at in guarded}
    if case.rules.exit_board_m is not None:
        beyond = length(case.rules.exit_board_m)
        for platform in platforms(case):
            boards |= {(platform.track, "up", platform.end + beyond)}
            boards |= {(platform.track, "down", platform.start - beyond)}
    boards = {board for board in boards if board[1] in directions(case, board[0])}
    boards |= {(board.track, board.direction, mm(board.km)) for board in case.rules.fixed_boards}
    counters = {(track, at) for track, _, at in guarded} | {counter_of(case, board) for board in boards}
    return boards, counters


def all_counters(case, boards):
    return fixed_equipment(case)[1] | {counter_of(case, board) for board in boards}


def cost_of(case, boards):
    return case.costs.marker_board * len(boards) + case.costs.axle_counter * len(all_counters(case, boards))


def closed_spans(case, track, direction):
    """`(from, to, why)`: no board is placed strictly between the two."""
    zones = [z for z in case.rules.no_board_zones if z.track in (None, track)]
    spans = [(z.start, z.end, "zone") for z in zones if z.direction in (None, direction)]
    spans += [(p.start, p.end, "platform") for p in platforms(case) if p.track == track]
    overlap = length(case.rules.overlap_m)
    for main, loop, toe, fouling in turnouts(case):
        if track in (main, loop):
            low, high = sorted((toe, fouling))
            spans += [
                (low - overlap, high, "turnout") if direction == "up" else (low, high + overlap, "turnout")
            ]
    return spans


def board_row(case, boards, track, direction):
    """The boards of one track in the order of travel. A loop's first block starts on its main track."""
    row = [board for board in boards if board[:2] == (track, direction)]
    own = track_named(case, track)
    if own.loop_of:
        toe = own.start if direction == "up" else own.end
        row.append((own.loop_of, direction, toe - SIGN[direction] * length(case.rules.overlap_m)))
    return sorted(row, key=lambda board: SIGN[direction] * board[2])


def broken_rules(case, boards, counters=None):
    """`(rule, where)` for each rule that the layout breaks. Fixed equipment is not held against itself."""
    rules = case.rules
    fixed, fixed_counters = fixed_equipment(case)
    needed = all_counters(case, boards)
    counters = needed if counters is None else counters
    found = [("missing board", board) for board in fixed - boards]
    found += [("missing or spare counter", counter) for counter in needed ^ counters]

    for board in boards - fixed:
        track, direction, at = board
        if at % 1000:
            found.append(("whole metres", board))
        if direction not in directions(case, track):
            found.append(("unused direction", board))
        found += [(why, board) for low, high, why in closed_spans(case, track, direction) if low < at < high]

    for track in case.line.tracks:
        for direction in sorted(directions(case, track.id)):
            row = board_row(case, boards, track.id, direction)
            found += [("outside the end boards", board) for board in row[:1] + row[-1:] if board not in fixed]
            for first, second in pairwise(row):
                gap = abs(second[2] - first[2])
                if gap < length(rules.min_block_m) and not {first, second} <= fixed:
                    found.append(("min_block_m", first))
                if rules.max_block_m is not None and gap > length(rules.max_block_m):
                    found.append(("max_block_m", first))
        for first, second in pairwise(sorted(counter for counter in counters if counter[0] == track.id)):
            if second[1] - first[1] < length(rules.min_section_m) and not {first, second} <= fixed_counters:
                found.append(("min_section_m", first))
    return found
