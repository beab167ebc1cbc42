"""A railML 2 infrastructure as a network."""

from collections import Counter, defaultdict

from designer.errors import refusal
from designer.exchange.paths.infrastructure import Infrastructure, Join, Piece, Point, Port, Track
from designer.exchange.profile import Range, held
from designer.exchange.railml.elements import Element, parse_xml
from designer.exchange.wording import counted
from designer.files.document import Document
from designer.units import mm_from_m

_HEADINGS = {"up": (1,), "down": (-1,)}
_READ = {
    "infrastructure": {"tracks", "operationControlPoints"},
    "trackElements": {"speedChanges", "gradientChanges", "radiusChanges"},
    "ocsElements": {"signals", "trainDetectionElements"},
}


def read_infrastructure(content: bytes, name: str) -> Infrastructure:
    root = parse_xml(content, name)
    if root.tag.lower() not in ("railml", "infrastructure"):
        raise refusal((), f"is XML, but not railML: it starts with <{root.tag[:60]}>", root.source)
    if root.get("version").startswith("3"):
        raise root.refusal("version", f"is {root.get('version')[:20]}, but only railML 2 is read")
    reader = _Reader(Infrastructure(Document(name, None)))
    parts = [root] if root.tag == "infrastructure" else list(root.all("infrastructure"))
    for part in parts:
        reader.note_unread(part)
        for track in part.all("tracks", "track"):
            reader.add_track(track)
    if not reader.net.tracks:
        raise refusal((), "has no infrastructure/tracks/track, so it holds no railML 2 line", root.source)
    reader.connect()
    points = {ocp.get("id"): ocp for part in parts for ocp in part.all("operationControlPoints", "ocp")}
    for id, places in reader.cross_sections.items():
        given = points[id].attributes if id in points else {}
        code = given.get("abbrevation") or given.get("code", "")  # railML spells it so
        reader.net.stations.append(Point(id, tuple(places), given.get("name", ""), code))
    reader.skipped.update(c.tag for c in root.children if c.tag in ("rollingstock", "timetable"))
    reader.net.left_out += [*counted(reader.skipped), "the file's own mileage (absPos) and coordinates."]
    return reader.net


class _Reader:
    def __init__(self, net: Infrastructure) -> None:
        self.net = net
        self.skipped: Counter[str] = Counter()
        self.crossings: list[tuple[str, str]] = []
        self.cross_sections: dict[str, list[tuple[str, int]]] = defaultdict(list)
        self.connections: dict[str, tuple[Element, Port, bool]] = {}
        """Each with the track that it leads onto, and whether it leaves a through track."""

    def note_unread(self, element: Element) -> None:
        for child in element.children:
            if child.tag not in _READ[element.tag]:
                self.skipped[child.tag] += len(child.children)

    def add_track(self, element: Element) -> None:
        id = element.get("id") or element.get("name")
        if not id or id in self.net.tracks:
            raise element.refusal("id", f"there is already a track {id!r}" if id else "is missing")
        begin, end = (_only(element, tag) for tag in ("trackBegin", "trackEnd"))
        track = self.net.tracks[id] = Track(_position(begin), _position(end))
        if track.end <= track.start:
            raise end.refusal("pos", f"should be above the pos of trackBegin, {begin.get('pos')}")
        self._add_end(begin, Port(id, track.start, 1))
        self._add_end(end, Port(id, track.end, -1))
        for kind in ("switch", "crossing"):
            for node in element.all("trackTopology", "connections", kind):
                self._add_node(node, id, _on(track, node))
        for section in element.all("trackTopology", "crossSections", "crossSection"):
            if point := section.get("ocpRef"):
                self.cross_sections[point].append((id, _on(track, section)))
        for group in element.all("trackElements"):
            self.note_unread(group)
            self._add_profile(group, track)
        for group in element.all("ocsElements"):
            self.note_unread(group)
            self._add_pieces(group, track)

    def _add_end(self, end: Element, port: Port) -> None:
        for child in end.children:
            if child.tag == "connection":
                self._add_connection(child, port, diverging=False)
            elif child.tag in ("openEnd", "bufferStop", "macroscopicNode"):
                id = child.get("id") or f"{port.track}@{end.get('pos')}"
                self.net.ends.append(Point(id, (port[:2],), child.get("name")))

    def _add_node(self, node: Element, track: str, at: int) -> None:
        links = list(node.all("connection"))
        plain = node.tag == "crossing" and "switch" not in node.get("type").lower()
        for link in links:
            if not plain and link.get("orientation") not in ("outgoing", "incoming"):
                raise link.refusal("orientation", "should be outgoing or incoming")
            # A branch that is outgoing with rising pos is reached from the track below the switch.
            port = Port(track, at, -1 if link.get("orientation") == "outgoing" else 1)
            self._add_connection(link, port._replace(side=0) if plain else port, diverging=True)
        if node.tag == "crossing" and len(links) == 2:
            self.crossings.append((links[0].get("ref"), links[1].get("ref")))

    def _add_connection(self, link: Element, port: Port, *, diverging: bool) -> None:
        if not (id := link.get("id")) or id in self.connections:
            raise link.refusal("id", f"there is already a connection {id!r}" if id else "is missing")
        self.connections[id] = link, port, diverging

    def connect(self) -> None:
        pairs: dict[frozenset[str], Join] = {}
        for id, (link, port, diverging) in self.connections.items():
            if (ref := link.get("ref")) not in self.connections:
                raise link.refusal("ref", f"there is no connection {ref!r}")
            _, other, turning = self.connections[ref]
            if port.side and other.side:  # no train turns at a plain crossing
                pairs.setdefault(frozenset((id, ref)), Join(port, other, diverging or turning))
        self.net.joins += pairs.values()
        self.net.joins += [Join(self.connections[a][1], self.connections[b][1]) for a, b in self.crossings]

    def _add_profile(self, group: Element, track: Track) -> None:
        for heading in (1, -1):
            changes = [
                (heading * _position(change), _limit(change))
                for change in group.all("speedChanges", "speedChange")
                if heading in _HEADINGS.get(change.get("dir"), (1, -1))
            ]
            # Of several limits in one place, which are those of different train profiles, the lowest holds.
            changes.sort(key=lambda change: -(change[1] or 1e9))
            ranges = held(changes, track.end if heading > 0 else -track.start)
            track.speeds[heading] += ranges if heading > 0 else [Range(-b, -a, kmh) for a, b, kmh in ranges]
        slopes = group.all("gradientChanges", "gradientChange")
        track.slopes += held(((_position(c), c.number("slope")) for c in slopes), track.end)
        radii = group.all("radiusChanges", "radiusChange")
        track.radii += held(((_position(c), abs(c.number("radius")) or None) for c in radii), track.end)

    def _add_pieces(self, group: Element, track: Track) -> None:
        pieces = [
            (detector, 0)
            for tag in ("trainDetector", "trackCircuitBorder")
            for detector in group.all("trainDetectionElements", tag)
        ]
        for signal in group.all("signals", "signal"):
            kind = signal.get("type") or ("panel" if _is_panel(signal) else "main")
            if kind not in ("main", "combined"):
                self.skipped[f"{kind[:40]} signals"] += 1
            elif signal.get("dir") not in _HEADINGS:
                self.skipped["signals that face neither up nor down"] += 1
            else:
                pieces.append((signal, _HEADINGS[signal.get("dir")][0]))
        for piece, heading in pieces:
            if track.start <= (at := _position(piece)) <= track.end:
                track.pieces.append(Piece(piece.get("name") or piece.get("id"), at, heading))
            else:
                self.skipped["signals and detectors beyond the ends of their track"] += 1


def _is_panel(signal: Element) -> bool:
    return any(child.tag in ("speed", "milepost", "catenary", "levelCrossing") for child in signal.children)


def _only(track: Element, tag: str) -> Element:
    if len(found := list(track.all("trackTopology", tag))) != 1:
        raise track.refusal("trackTopology", f"needs one {tag}, not {len(found)}")
    return found[0]


def _position(element: Element) -> int:
    return mm_from_m(element.number("pos"))


def _on(track: Track, element: Element) -> int:
    if not track.start <= (at := _position(element)) <= track.end:
        raise element.refusal("pos", f"{element.get('pos')} lies beyond the ends of its track")
    return at


def _limit(change: Element) -> float | None:
    if change.get("vMax") == "end":
        return None
    if (kmh := change.number("vMax")) <= 0:
        raise change.refusal("vMax", "should be above 0, or the word end")
    return kmh
