"""Which sheets, columns and settings a template holds: those that every design needs, and more by topic."""

from collections.abc import Collection
from dataclasses import dataclass
from fnmatch import fnmatchcase


@dataclass(frozen=True)
class Topic:
    about: str
    columns: dict[str, str]
    """Patterns of headings by sheet. For the sheet `settings` they are keys."""


_NEEDED = {
    "settings": "name signalling.route_setting* signalling.release_s rules.overlap_m rules.fouling_m "
    "rules.m??_block_m costs.*",
    "tracks": "id *_km loop_of max_kmh",
    "speed_limits": "*_km kmh track direction",
    "gradients": "*_km permille",
    "stations": "id name km",
    "platforms": "station *_km track",
    "trains": "id length_m max_kmh acceleration_ms2 service_braking_ms2 braking.model "
    "braking.deceleration_ms2 braking.*_delay_s braking.percentage braking.position",
    "services": "id train direction route",
    "stops": "service km station dwell_s",
    "scenarios": "id case leader follower headway_s tolerance_s at_km station measure",
}

TOPICS = {
    "network": Topic(
        "Junctions, crossovers, termini and changes of kilometre system",
        {
            **dict.fromkeys(("turnouts", "crossovers", "crossings", "joints", "buffer_stops"), "*"),
            **dict.fromkeys(("tracks", "speed_limits", "gradients", "stations", "platforms"), "*"),
            "settings": "rules.throat_gap_m rules.protect_within_m",
            "stops": "platform track starts ends reverses",
            "scenarios": "at_track element",
        },
    ),
    "rules": Topic(
        "Boards that are already fixed, level crossings, tunnels, names, balise groups and every other rule",
        {
            **dict.fromkeys(("no_board_zones", "rules_no_stop_zones", "fixed_boards", "balise_groups"), "*"),
            "settings": "rules.* signalling.departure_clear_m",
            "scenarios": "from_km to_km curve extra_release_s ma_margin_m",
        },
    ),
    "traction": Topic(
        "Tractive effort, running resistance, curves and running time supplements",
        {
            **dict.fromkeys(("tractive_effort", "curves"), "*"),
            "trains": "name mass_t rotating_mass_percent resistance.*",
            "services": "supplement_percent",
        },
    ),
    "etcs": Topic(
        "National values, and trains with brake tables of their own (gamma trains)",
        {"settings": "signalling.*", "trains": "braking.* rotating_mass_percent", "kdry_by_confidence": "*"},
    ),
    "timetable": Topic(
        "A timetable, to design for or to measure capacity with",
        {
            "settings": "timetable.*",
            "departures": "*",
            "services": "supplement_percent",
            "stops": "min_dwell_s",
        },
    ),
    "delays": Topic(
        "A timetable with random delays, to simulate",
        {
            **dict.fromkeys(("departures", "disturbances", "services"), "*"),
            "settings": "timetable.*",
            "stops": "min_dwell_s movable",
        },
    ),
    "systems": Topic(
        "Other signalling systems, to compare with",
        {"settings": "systems.*", "speed_steps": "*", "no_stop_zones": "*", "trains": "reports_integrity"},
    ),
    "report": Topic(
        "The title block, assumptions, and the weights of a trade-off",
        {"settings": "title_block.* credit", "assumptions": "*", "scenarios": "group weight"},
    ),
}

SHEETS = {
    "settings": "The scheme's name, system times, rules and costs. An empty value takes the default.",
    "assumptions": "What is assumed, not known. Results repeat it.",
    "tracks": "Each track, from its lowest to its highest kilometre. A passing loop runs from toe to toe.",
    "speed_limits": "They must cover every track that a train runs on. Where they overlap, the lowest holds.",
    "gradients": "Positive is uphill towards higher kilometres. What is not listed is level.",
    "curves": "They add to the running resistance. What is not listed is straight.",
    "stations": "Stops and headways refer to them, and equipment is named after the nearest.",
    "platforms": "No board is placed inside a platform. May stay empty.",
    "turnouts": "Where a branch leaves a track. A passing loop needs none.",
    "crossovers": "Links between two tracks.",
    "crossings": "Diamonds and slips.",
    "joints": "Tracks that meet end to end, as where the kilometres jump.",
    "buffer_stops": "Track ends that no train can pass.",
    "speed_steps": "The speed steps of the Dutch system NS'54.",
    "no_stop_zones": "For moving block only. A design uses rules_no_stop_zones.",
    "no_board_zones": "Where no board may stand.",
    "rules_no_stop_zones": "Where no train may be held, such as a level crossing or a tunnel.",
    "fixed_boards": "Boards that every layout must have.",
    "balise_groups": "The balise groups before each board.",
    "trains": "Each kind of train. Braking model simple needs the deceleration and the two delays; "
    "lambda needs the percentage and the position.",
    "kdry_by_confidence": "Dry-rail factors of gamma trains, for each confidence level.",
    "tractive_effort": "Force by speed, for trains that have a mass in place of an acceleration.",
    "services": "A service is one train's run: its direction, and its tracks in order, as main, loop, main.",
    "stops": "Where each service stops, and for how long. Give a km or a station.",
    "scenarios": "The headways to meet: how soon the follower must be able to run behind the leader.",
    "departures": "The trains of one period. Give the period as timetable.period_s in settings.",
    "disturbances": "Random delays. sigdesign fit derives them from observed ones.",
}


def is_wanted(sheet: str, heading: str, topics: Collection[str]) -> bool:
    parts = (_NEEDED, *(TOPICS[topic].columns for topic in topics))
    return any(fnmatchcase(heading, pattern) for part in parts for pattern in part.get(sheet, "").split())


def rank(sheet: str, heading: str) -> int:
    """What every design needs comes first."""
    patterns = _NEEDED.get(sheet, "").split()
    return next((i for i, pattern in enumerate(patterns) if fnmatchcase(heading, pattern)), len(patterns))
