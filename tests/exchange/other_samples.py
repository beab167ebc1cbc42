"""Small invented TTOBench, RailJSON and railML files."""

import json

TRACK = {
    "metadata": {"id": "t"},
    "stops": {"unit": "km", "values": [0, 3, 8]},
    "speed limits": {"units": {"position": "km", "velocity": "m/s"}, "values": [[0, 30], [5, 20]]},
    "gradients": {"units": {"position": "m", "slope": "permil"}, "values": [[0, 0], [1000, -4]]},
    "curvatures": {
        "units": {"position": "m", "radius at start": "m", "radius at end": "m"},
        "values": [[0, "infinity", -500], [100, -500, -500], [400, "infinity", "infinity"]],
    },
}
TRAIN = {"metadata": {"id": "emu"}} | {
    key: {"value": value, "unit": unit}
    for key, value, unit in [
        ("mass", 200_000, "kg"),
        ("rho", 5, "%"),
        ("max speed", 140, "km/h"),
        ("max traction force", 200, "kN"),
        ("max traction power", 2, "MW"),
        ("max deceleration", 0.6, "m/s^2"),
        ("rolling resistance r0", 3, "kN"),
        ("rolling resistance r1", 36, "N/(m/s)"),
        ("rolling resistance r2", 0.001, "kN/(km/h)^2"),
    ]
}
STOCK = {
    "name": "fast",
    "length": 200,
    "mass": 400_000,
    "max_speed": 50,
    "inertia_coefficient": 1.05,
    "const_gamma": 0.5,
    "rolling_resistance": {"A": 3000, "B": 36, "C": 12.96},
    "effort_curves": {
        "default_mode": "m",
        "modes": {"m": {"default_curve": {"speeds": [0, 50], "max_efforts": [3e5, 1e5]}}},
    },
    "etcs_brake_params": {
        "gamma_emergency": {"boundaries": [25], "values": [1.2, 1.0]},
        "gamma_service": {"boundaries": [], "values": [0.8]},
        "k_dry": {"boundaries": [], "values": [0.7]},
        "k_wet": {"boundaries": [], "values": [0.9]},
        "t_traction_cut_off": 0.5,
        "t_bs1": 2,
        "t_bs2": 3,
        "t_be": 2.5,
    },
}


def switch(id, **ports):
    ends = {name: dict(zip(("track", "endpoint"), end.split(), strict=True)) for name, end in ports.items()}
    return {"id": id, "switch_type": "point_switch", "ports": ends}


def at(id, track, position, **more):
    return {"id": id, "track": track, "position": position, **more}


def route(id, entry, exit, release=()):
    ends = {"entry_point": entry, "exit_point": exit}
    waypoints = {key: {"type": "Detector", "id": name} for key, name in ends.items()}
    return {"id": id, **waypoints, "release_detectors": list(release)}


def limit(speed, *tracks, way="BOTH", **more):
    ranges = [{"track": track, "begin": 0, "end": 4000, "applicable_directions": way} for track in tracks]
    return {"speed_limit": speed, "track_ranges": ranges, **more}


# West, then through or side, then east, which is drawn from its far end.
INFRA = {
    "track_sections": [
        {"id": "west", "length": 3000},
        {"id": "through", "length": 1000},
        {"id": "side", "length": 1100},
        {"id": "east", "length": 4000, "slopes": [{"begin": 0, "end": 1000, "gradient": 5}]},
        {"id": "apart", "length": 500},
    ],
    "switches": [
        switch("p", A="west END", B1="side BEGIN", B2="through BEGIN"),
        switch("q", A="east END", B1="through END", B2="side END"),
    ],
    "speed_sections": [
        limit(40, "west", "through", "east"),
        limit(25, "east", way="STOP_TO_START"),
        limit(10, "west", on_routes=["r1"]),
    ],
    "buffer_stops": [at("W", "west", 0), at("E", "east", 0)],
    "operational_points": [{"id": "Mid", "parts": [{"track": "through", "position": 500}]}],
    "signals": [
        at("s1", "west", 1000, direction="START_TO_STOP"),
        at("s2", "east", 1000, direction="STOP_TO_START"),
        at("s3", "side", 550, direction="STOP_TO_START"),
        at(
            "s4",
            "apart",
            5,
            direction="START_TO_STOP",
            logical_signals=[{"conditional_parameters": [{"on_route": "r1"}, {"on_route": "r2"}]}],
        ),
    ],
    "detectors": [at("d1", "west", 1020), at("d2", "east", 980), at("d3", "apart", 9), at("d4", "apart", 99)],
    "routes": [route("r1", "d1", "d2"), route("r2", "d3", "d4", ["d1", "d3"])],
}

RAILML = """<?xml version="1.0" encoding="UTF-8"?>
<railml version="2.2" xmlns="http://www.railml.org/schemas/2013"><infrastructure><tracks>
<track id="one"><trackTopology>
  <trackBegin pos="0"><openEnd id="A"/></trackBegin><trackEnd pos="5000"><bufferStop id="B"/></trackEnd>
  <connections>
    <switch pos="2000"><connection id="c1" ref="c2" orientation="outgoing"/></switch>
    <switch pos="2800"><connection id="c3" ref="c4" orientation="incoming"/></switch>
  </connections>
  <crossSections><crossSection pos="2400" ocpRef="o"/></crossSections>
</trackTopology><trackElements>
  <speedChanges>
    <speedChange pos="0" dir="up" vMax="100"/><speedChange pos="4000" dir="up" vMax="end"/>
    <speedChange pos="5000" dir="down" vMax="80"/>
  </speedChanges>
  <gradientChanges><gradientChange pos="1000" slope="2.5"/></gradientChanges>
  <tunnels><tunnel pos="10"/></tunnels>
</trackElements><ocsElements><signals>
  <signal id="s" pos="1500" dir="up" type="main"/><signal id="v" pos="500" dir="up" type="distant"/>
</signals><trainDetectionElements><trainDetector pos="1550"/></trainDetectionElements></ocsElements></track>
<track id="two"><trackTopology>
  <trackBegin pos="0"><connection id="c2" ref="c1"/></trackBegin>
  <trackEnd pos="790"><connection id="c4" ref="c3"/></trackEnd>
</trackTopology></track>
</tracks><operationControlPoints><ocp id="o" name="Næs" code="Ns"/></operationControlPoints>
</infrastructure></railml>
"""


def written(folder, name, content):
    file = folder / name
    file.write_text(content if isinstance(content, str) else json.dumps(content, indent=1), encoding="utf-8")
    return file
