"""The same network in other words. Nothing here uses the library."""

from copy import deepcopy
from math import inf

_OTHER = {"up": "down", "down": "up", "from": "to", "to": "from"}


def spelled_out(data):
    """Loops and crossovers as tracks and turnouts, and each track with a chainage and rows of its own."""
    data = deepcopy(data)
    line = data["line"]
    links = [(row, row.pop("from_track"), row.pop("to_track")) for row in line.pop("crossovers")]
    line["tracks"] += [row for row, _, _ in links]
    links += [(row, main, main) for row in line["tracks"] if (main := row.pop("loop_of", None))]
    for row, *hosts in links:
        for host, end, facing in zip(hosts, ("from", "to"), ("up", "down"), strict=True):
            toe = {"id": f"{row['id']}-{end}", "track": host, "km": row[f"{end}_km"], "facing": facing}
            line["turnouts"].append(toe | {"branch": row["id"], "branch_end": end})
    for key in ("speed_limits", "gradients"):
        line[key] = [
            {**{k: v for k, v in row.items() if k != "chainage"}, **part, "track": track["id"]}
            for track in line["tracks"]
            for row in line[key]
            if row.get("chainage") == track.get("chainage")
            and (part := _within(row, track["from_km"], track["to_km"]))
        ]
    for track in line["tracks"]:
        track["chainage"] = track["id"]
    return data | {"line": line | {"joints": []}}


def _within(row, low, high):
    part = {"from_km": max(row["from_km"], low), "to_km": min(row["to_km"], high)}
    return part if part["from_km"] < part["to_km"] else None


def _places(data):
    """Each point: its row, and the keys of its track and its km."""
    line = data["line"]
    stops = [stop for service in data["services"] for stop in service["stops"]]
    yield from (
        (row, "track", "km") for row in line["turnouts"] + line["crossings"] + line["stations"] + stops
    )
    yield from ((row, "other", "other_km") for row in line["crossings"])
    yield from ((row, "at_track", "at_km") for row in data["scenarios"] if "at_km" in row)


def _ends(line):
    yield from ((row, "branch", "branch_end") for row in line["turnouts"])
    yield from ((row, "track", "end") for row in line["buffer_stops"] + line["joints"])
    yield from ((row, "other", "other_end") for row in line["joints"])


def turned_round(data, name):
    """A spelled-out network, with one track's kilometres running the other way."""
    data = deepcopy(data)
    line, total = data["line"], 77
    platforms = [platform for station in line["stations"] for platform in station["platforms"]]
    for row in line["tracks"] + line["speed_limits"] + line["gradients"] + platforms:
        if row.get("track", row.get("id")) == name:
            row["from_km"], row["to_km"] = round(total - row["to_km"], 6), round(total - row["from_km"], 6)
            row |= {"permille": -row["permille"]} if "permille" in row else {}
    for row, track, km in _places(data):
        if row[track] == name:
            row[km] = round(total - row[km], 6)
            if "branch" in row or "slip" in row:
                key = "facing" if track == "track" else "other_direction"
                row[key] = _OTHER[row.get(key, "up")]
    for row, track, end in _ends(line):
        row[end] = _OTHER[row[end]] if row[track] == name else row[end]
    for service in data["services"]:
        if service["route"][0] == name:
            service["direction"] = _OTHER[service["direction"]]
    return data


def cut(data, name, km):
    """A spelled-out network, with a joint in one track and a jump of 100 km there."""
    data = deepcopy(data)
    line, upper = data["line"], f"{name}+"

    def halves(row, key):
        if row[key] != name:
            return [row]
        low, high = _within(row, -1e3, km), _within(row, km, 1e3)
        moved = high and {end: round(at + 100, 6) for end, at in high.items()} | {key: upper}
        return [row | part for part in (low, moved) if part]

    line["tracks"] = [half | {"chainage": half["id"]} for row in line["tracks"] for half in halves(row, "id")]
    for holder, key in [
        (line, "speed_limits"),
        (line, "gradients"),
        *((s, "platforms") for s in line["stations"]),
    ]:
        holder[key] = [half for row in holder[key] for half in halves(row, "track")]
    # Trains run on through a joint, so a route needs only the part on which it comes on to the track.
    for service in data["services"]:
        service["route"] = [
            upper if track == name and _entry_km(line, service, i) > km else track
            for i, track in enumerate(service["route"])
        ]
    for row, track, at in _places(data):
        if row[track] == name and row[at] > km:
            row[track], row[at] = upper, round(row[at] + 100, 6)
    for row, track, end in _ends(line):
        row[track] = upper if (row[track], row[end]) == (name, "to") else row[track]
    line["joints"].append({"track": name, "end": "to", "other": upper, "other_end": "from"})
    return data


def _entry_km(line, service, index):
    track, before = service["route"][index], service["route"][index - 1]
    if not index:
        starts = [stop["km"] for stop in service["stops"] if stop.get("starts")]
        return starts[0] if starts else inf if service["direction"] == "down" else -inf
    for row in line["crossings"]:
        if "slip" in row and {row["track"], row["other"]} == {track, before}:
            return row["km" if row["track"] == track else "other_km"]
    links = [row for row in line["turnouts"] if {row["track"], row["branch"]} == {track, before}]
    if links[0]["branch"] == track:
        return inf if links[0]["branch_end"] == "to" else -inf
    return links[-1]["km"]
