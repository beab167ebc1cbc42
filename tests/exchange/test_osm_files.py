import re
import sys
from collections import Counter
from contextlib import suppress
from itertools import pairwise
from math import asin, cos, radians, sin, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from designer.errors import InputError
from designer.exchange.formats import read_network
from designer.limits import Limits, within
from tests.exchange.osm_samples import STATION, line, metres, node, notes, read, read_bytes, way, xml
from tests.support import DATA, needs_data

ERFURT_HALLE = DATA / "osm-vde8" / "vde8.2-rail.osm.pbf"
TRACK = (node(1, 0), node(2, 1000), way(1, [1, 2], ref="L"))


def content(net):
    """All but the places in the file."""
    parts = net.tracks, net.joins, net.stations, net.ends, net.assumed, net.left_out, net.credit
    return re.sub(r"source='[^']*'", "", repr(parts))


def refused(data, name="map.osm"):
    with pytest.raises(InputError) as caught:
        read_bytes(data, name)
    return str(caught.value)


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    osmium = pytest.importorskip("osmium")

    def convert(data, given="osm", wanted="pbf"):
        path = tmp_path_factory.mktemp("osm") / "map"
        objects = osmium.FileProcessor(osmium.io.FileBuffer(data, given))
        with osmium.SimpleWriter(osmium.io.File(str(path), wanted)) as writer:
            for found in objects.with_locations() if "locations" in wanted else objects:
                writer.add(found)
        return path.read_bytes()

    return convert


@pytest.mark.parametrize(
    ("elements", "message"),
    [
        ((node(1, 0), way(1, [1, 2, 3])), "map.osm:4: way.nd: way 1 needs node 2 and 1 more"),
        ((*TRACK, node(2, 900)), "map.osm:6: node.id: there is already a different node 2, at map.osm:4"),
        ((*TRACK, way(1, [2, 1])), "map.osm:6: way.id: there is already a different way 1"),
        (('<node id="1" lon="0"/>', *TRACK[1:]), "map.osm:3: node.lat: is missing"),
        (('<node id="1" lat="95" lon="0"/>', *TRACK[1:]), "map.osm:3: node.lat: should be from -90 to 90"),
        (('<node id="1" lat="5,1" lon="0"/>', *TRACK[1:]), "map.osm:3: node.lat: should be a number"),
        ((way(1, ["a", 2]),), "map.osm:3: nd.ref: should be a whole number"),
        (('<way id="1"><tag k="railway"/></way>',), "map.osm:3: tag.v: is missing"),
        (('<way id="1"><tag k="a" v="1"/><tag k="a" v="2"/></way>',), "already has another value for 'a'"),
        ((*TRACK[:2], way(1, [1, 2], railway="tram")), "map.osm: holds no tracks"),
        ((*TRACK, "<remark>runtime error: Query timed out</remark>"), "map.osm:6: remark: the download is"),
    ],
)
def test_refusals(elements, message):
    assert message in refused(xml(*elements).encode())


def test_cut_off_xml():
    assert "map.osm:5: is not well-formed" in refused(xml(*TRACK).encode()[:-30])


def test_what_overpass_and_josm_write():
    nds = '<nd ref="-1" lat="0" lon="0"/><nd ref="-2" lat="0" lon="0.01"/>'
    net = read(
        '<note>From OpenStreetMap.</note><meta osm_base="2026-01-01T00:00:00Z"/>',
        '<node id="-2" lat="0" lon="0.01"><tag k="railway" v="buffer_stop"/></node>',
        '<node id="-2" lat="0" lon="0.01"/>',
        f'<way id="-1" action="modify"><bounds minlat="0"/>{nds}<tag k="railway" v="rail"/></way>',
        '<way id="5" action="delete"><nd ref="7"/><tag k="railway" v="rail"/></way>',
    )
    assert [metres(track.end) for track in net.tracks.values()] == [1113]
    assert [end.is_buffer for end in net.ends] == [True, False]
    assert net.left_out == []


def test_unknown_elements_and_versions_get_a_note():
    net = read_bytes(xml(*TRACK, '<area id="1"/>').replace('"0.6"', '"0.7"').encode())
    assert "OpenStreetMap 0.7" in notes(net)
    assert "area (1)" in notes(net)


@pytest.mark.parametrize(
    ("declared", "encoding"), [("UTF-8", "utf-8-sig"), ("UTF-16", "utf-16"), ("ISO-8859-1", "latin-1")]
)
def test_encodings(declared, encoding):
    text = xml(*STATION).replace("UTF-8", declared).replace("\n", "\r\n")
    assert content(read_bytes(text.encode(encoding))) == content(read(*STATION))


@given(st.data())
def test_changed_xml_is_read_or_refused(data):
    parts = xml(*STATION).split('"')
    values = ["", "0", "-1", "3", "5", "9", "1e9", "nan", "90", "switch", "buffer_stop", "rail", "railway"]
    for _ in range(3):
        parts[2 * data.draw(st.integers(3, len(parts) // 2 - 1)) + 1] = data.draw(st.sampled_from(values))
    with suppress(InputError):
        net = read_bytes('"'.join(parts).encode())
        assert all(0 <= port.at <= net.tracks[port.track].end for join in net.joins for port in join[:2])


@pytest.mark.parametrize(
    "form", ["pbf", "pbf,pbf_dense_nodes=false", "pbf,pbf_compression=none", "pbf,locations_on_ways=true"]
)
def test_pbf_gives_the_same_as_xml(converted, form):
    assert content(read_bytes(converted(xml(*STATION).encode(), wanted=form))) == content(read(*STATION))


@pytest.mark.parametrize("elements", [STATION[::-1], (node(-1, 0), node(-2, 900), way(-1, [-1, -2]))])
def test_pbf_that_is_unsorted_or_has_negative_ids(converted, elements):
    assert content(read_bytes(converted(xml(*elements).encode()))) == content(read(*elements))


def test_pbf_names_the_way_that_lacks_a_node(converted):
    data = converted(xml(node(1, 0), way(7, [1, 2])).encode())
    assert refused(data, "map.pbf").startswith("map.pbf, way 7: way.nd: way 7 needs node 2,")


def test_pbf_that_is_cut_off_or_damaged(converted):
    data = converted(xml(*STATION[:-1]).encode())
    for size in range(20, len(data), 7):
        assert re.search("cut off|no tracks", refused(data[:size]))
    assert "damaged" in refused(data[:-20] + bytes(20))


def test_pbf_with_a_zero_in_a_tag(converted):
    data = converted(xml(*STATION).encode(), wanted="pbf,pbf_compression=none")
    assert "damaged" in refused(data.replace(b"maxspeed", b"max\0peed"))


@given(st.data())
def test_changed_pbf_is_read_or_refused(converted, data):
    changed = bytearray(converted(xml(*STATION).encode(), wanted="pbf,pbf_compression=none"))
    changed[data.draw(st.integers(0, len(changed) - 1))] = data.draw(st.integers(0, 255))
    with suppress(InputError):
        assert read_bytes(bytes(changed)).tracks


def test_only_the_railway_counts_against_the_limits(converted):
    houses = [node(i, i * i % 997, 50 + i**3 % 991, building="yes") for i in range(100, 600)]
    data = converted(xml(*TRACK[:2], *houses, TRACK[2]).encode())
    with within(Limits(values=20)):
        assert content(read_bytes(data)) == content(line())
    with within(Limits(values=4)):
        assert "over the limit values" in refused(data)


def test_pbf_that_unpacks_to_too_much(converted):
    data = converted(xml(*(node(i, 0, note=f"{i:0200}") for i in range(3, 500)), *TRACK).encode())
    with within(Limits(unpacked_bytes=50_000)):
        assert "over the limit unpacked_bytes" in refused(data)


def test_pbf_without_osmium(converted, monkeypatch):
    data = converted(xml(*TRACK).encode())
    monkeypatch.setitem(sys.modules, "osmium", None)
    assert 'pip install ".[osm]"' in refused(data)
    assert list(read(*TRACK).tracks) == ["L"]


@pytest.fixture(scope="module")
def erfurt_halle():
    pytest.importorskip("osmium")
    return read_network(ERFURT_HALLE)


def _on_a_sphere_km(one, other):
    north, east = radians(other.lat - one.lat), radians(other.lon - one.lon)
    half = sin(north / 2) ** 2 + cos(radians(one.lat)) * cos(radians(other.lat)) * sin(east / 2) ** 2
    return 2 * 6371 * asin(sqrt(half))


@needs_data
def test_the_length_of_erfurt_halle(erfurt_halle):
    """The published 695.6 km are on a sphere. At 51° north the ellipsoid is 0.05 % to 0.32 % longer."""
    osmium = pytest.importorskip("osmium")
    ways = (found for found in osmium.FileProcessor(ERFURT_HALLE).with_locations() if found.is_way())
    sphere_km = sum(_on_a_sphere_km(*pair) for found in ways for pair in pairwise(found.nodes))
    assert sphere_km == pytest.approx(695.6, abs=0.05)
    behind_buffers_m = int(re.search(r"(\d+) m of rails behind 84 buffer", notes(erfurt_halle))[1])
    km = sum(track.end for track in erfurt_halle.tracks.values()) / 1e6 + behind_buffers_m / 1e3
    assert 1.0005 < km / sphere_km < 1.0032


@needs_data
def test_the_equipment_of_erfurt_halle(erfurt_halle):
    net = erfurt_halle
    joins = Counter(join.node for join in net.joins if join.node)
    switches = {join.node for join in net.joins if join.diverging}
    # The 29th with four neighbours is a single slip, which counts with the 18 whole crossings.
    assert Counter(joins[switch] for switch in switches) == {2: 763, 4: 28}
    assert len(joins) - len(switches) == 18 + 1
    assert "other tracks are not in the file (119: " in notes(net)  # 116 and 3
    assert sum(end.is_buffer for end in net.ends) == 122
    # Main and combined signals, markers, less those in one place, five former ones and a sign.
    assert sum(len(track.pieces) for track in net.tracks.values()) == 153 + 313 + 175 - 84 - 5 - 1
    assert {"Erfurt Hbf", "Halle (Saale) Hauptbahnhof"} <= {station.id for station in net.stations}


@pytest.mark.long
@needs_data
def test_erfurt_halle_is_the_same_in_xml(erfurt_halle, converted):
    assert content(read_bytes(converted(ERFURT_HALLE.read_bytes(), "pbf", "osm"))) == content(erfurt_halle)
