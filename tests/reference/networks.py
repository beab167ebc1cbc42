"""Seeded, valid networks as plain data: a double track, with features along it and trains over each."""

from itertools import pairwise, product
from random import Random

import designer
from designer.blocking.railway import Railway
from designer.case.operations import Scenario
from tests.reference.cases import MODELS, _train, span
from tests.reference.respelling import spelled_out

FEATURES = ("crossovers", "loop", "junction", "slip", "triangle", "siding", "halt")
_SLOT = 3000


def random_network(seed, *, models=MODELS, features=None, scenarios=8):
    """Each scenario asks for a share of what the fixed equipment alone gives."""
    rng = Random(seed)
    kinds = features or rng.choices(FEATURES, k=rng.randint(1, 3))
    plan = _Plan(rng, 1500 + _SLOT * len(kinds) + rng.randint(0, 900))
    for i, kind in enumerate(kinds):
        getattr(plan, kind)(f"{kind[:2]}{i}", 1000 + _SLOT * i + rng.randint(0, 200))
    plan.far_end(rng.random() < 0.5)
    data = {
        "line": plan.line,
        "rules": {
            "overlap_m": rng.choice([30, 50]),
            "fouling_m": rng.choice([60, 100]),
            "exit_board_m": rng.choice([None, None, 0, 20]),
            "throat_gap_m": rng.choice([120, 200]),
        },
        "trains": [_train(rng, "fast", rng.choice(models)) | {"id": name} for name in ("T1", "T2")],
        "services": plan.services,
    }
    data["scenarios"] = _scenarios(rng, data, scenarios)
    return data


class _Plan:
    def __init__(self, rng, length):
        self.rng, self.length, self.services, self._through = rng, length, [], []
        edges = [0, *sorted(rng.sample(range(100, length - 100, 50), 4)), length]
        self.line = {
            key: [] for key in ("turnouts", "crossovers", "crossings", "buffer_stops", "stations")
        } | {
            "tracks": [span(0, length, id="U"), span(0, length, id="D")],
            "speed_limits": [span(0, length, kmh=rng.choice([100, 140])), span(*edges[2:4], kmh=80)],
            "gradients": [span(a, b, permille=rng.randint(-9, 9)) for a, b in pairwise(edges)],
        }
        self.service("up", ["U"])
        self.service("down", ["D"])

    def service(self, direction, route, *stops):
        train = self.rng.choice(["T1", "T2"])
        row = {"id": f"s{len(self.services)}", "train": train, "direction": direction, "route": route}
        self.services.append(row | {"stops": list(stops)})

    def stop(self, track, at, **kind):
        return {"track": track, "km": at / 1000, "dwell_s": self.rng.choice([20, 60]), **kind}

    def station(self, name, track, low, high):
        platforms = [span(low, high, track=track)]
        self.line["stations"].append({"id": name, "track": track, "km": high / 1000, "platforms": platforms})

    def branch(self, name, length):
        self.line["tracks"].append(span(0, length, id=name, chainage=name))
        self.line["speed_limits"].append(span(0, length, chainage=name, kmh=self.rng.choice([60, 100])))
        self.line["gradients"].append(span(200, length, chainage=name, permille=self.rng.randint(-6, 6)))

    def turnout(self, name, track, at, facing, branch, end):
        row = {"id": name, "track": track, "km": at / 1000, "facing": facing, "branch": branch}
        self.line["turnouts"].append(row | {"branch_end": end, "max_kmh": self.rng.choice([40, 60])})

    def crossover(self, name, first, low, second, high):
        self.line["crossovers"].append(
            span(low, high, id=name, from_track=first, to_track=second, max_kmh=50)
        )

    def crossovers(self, name, at):
        """A pair, and a train that turns short beyond them."""
        length, gap = self.rng.choice([100, 150, 260]), self.rng.choice([0, 20, 100, 400])
        self.crossover(f"{name}a", "U", at, "D", at + length)
        self.crossover(f"{name}b", "D", at + length + gap, "U", end := at + 2 * length + gap)
        self.service("up", ["U", f"{name}a", "D", f"{name}b", "U"])
        self.station(name, "U", end + 400, end + 700)
        self.service("up", ["U", f"{name}b", "D"], self.stop("U", end + 700, reverses=True))

    def loop(self, name, at):
        self.line["tracks"].append(span(at, at + 1200, id=name, loop_of="U", max_kmh=60))
        self.station(name, name, at + 600, at + 950)
        self.service("up", ["U", name, "U"], self.stop(name, at + 950))
        if self.rng.random() < 0.5:
            self.service("down", ["U"])

    def junction(self, name, at):
        self.branch(out := f"{name}o", 3000)
        self.branch(back := f"{name}i", 2500)
        self.turnout(f"{name}P", "U", at, "up", out, "from")
        self.turnout(f"{name}Q", "D", at + self.rng.choice([0, 30]), "up", back, "to")
        far = self.rng.choice([170, 250, 600])
        crossing = {"track": "D", "km": (at + far) / 1000, "other": out, "other_km": far / 1000}
        self.line["crossings"].append(crossing | {"id": f"{name}K", "fouling_m": 50})
        self.service("up", ["U", out])
        self.service("up", [back, "D"])

    def slip(self, name, at):
        self.branch(name, 4000)
        kind = self.rng.choice(["single", "double"])
        crossing = {"track": "U", "km": (at + 500) / 1000, "other": name, "other_km": 2}
        self.line["crossings"].append(crossing | {"id": f"{name}K", "slip": kind, "max_kmh": 40})
        self.service("up", ["U", name])
        self.service(self.rng.choice(["up", "down"]), [name])
        if kind == "double":
            self.service("up", [name, "U"])

    def triangle(self, name, at):
        """A train turns round by running out on one side, and back in on the other."""
        self.branch(stem := f"{name}s", 2500)
        self.branch(side := f"{name}c", 900)
        self.line["buffer_stops"].append({"track": stem, "end": "to"})
        self.turnout(f"{name}P", "U", at, "up", stem, "from")
        self.turnout(f"{name}Q", stem, 900, "down", side, "from")
        self.turnout(f"{name}R", "U", at + 1200, "down", side, "to")
        self.service(
            "up", ["U", stem, side, "U"], self.stop(stem, self.rng.choice([1400, 2300]), reverses=True)
        )

    def siding(self, name, at):
        self.branch(name, 1500)
        self.line["buffer_stops"].append({"track": name, "end": "to"})
        self.turnout(f"{name}P", "U", at, "up", name, "from")
        self.station(name, name, 1100, 1450)
        self.service("up", ["U", name], self.stop(name, 1450, ends=True))
        self.service("down", [name, "U"], self.stop(name, 1100, starts=True))

    def halt(self, name, at):
        self.station(name, "U", at + 500, at + 820)
        self.service("up", ["U"], self.stop("U", at + 820))
        self.service("up", ["U"], self.stop("U", at + 820, **{self.rng.choice(["starts", "ends"]): True}))

    def far_end(self, is_terminus):
        """A terminus ends every service that would have run off the line there."""
        if not is_terminus:
            return
        self.line["buffer_stops"] += [{"track": track, "end": "to"} for track in "UD"]
        self.station("T", "U", self.length - 400, self.length - 40)
        for service in self.services:
            route, stops = service["route"], service["stops"]
            turns_back = any(stop.get("reverses") for stop in stops) and route[-1] == "D"
            leaves_down = service["direction"] == "down" or route[-1] == "D" or turns_back
            if route[-1] == "U" and not leaves_down and not any(stop.get("ends") for stop in stops):
                stops.append(self.stop("U", self.length - 40, ends=True))
            if route[0] in ("U", "D") and service["direction"] == "down":
                stops.insert(0, self.stop(route[0], self.length - 400, starts=True))


def _scenarios(rng, data, count):
    """Those that the two trains fit, out of every kind at every place."""
    line, services = data["line"], data["services"]
    places = [{"case": "junction", "element": row["id"]} for row in line["turnouts"] + line["crossings"]]
    places += [{"case": "reoccupation", "station": station["id"]} for station in line["stations"]]
    for case, track in product(("B_start", "B_end", "C_start", "C_end", "opposing"), "UD"):
        places.append({"case": case, "at_track": track, "at_km": rng.randint(100, 4000) / 1000})
    rows = [
        place | {"leader": a["id"], "follower": b["id"]}
        for place, a, b in product(places, services, services)
    ]
    rows += 4 * [{"case": case, "leader": s["id"], "follower": s["id"]} for case in "AD" for s in services]
    rng.shuffle(rows)
    railway, chosen = Railway(designer.parse_case(spelled_out(data | {"scenarios": []}))), []
    for row in rows:
        if len(chosen) < count and sum(each["case"] == row["case"] for each in chosen) < 3:
            scenario = Scenario(id="x", headway_s=1, **row)
            try:
                requirement = railway.requirement(railway.pairer.pairing(scenario, railway.services, ()))
            except designer.InputError:
                continue
            railway.requirements = [requirement]
            alone = float(railway.headways(railway.fixed.equipment)[0])
            required = max(round(alone * rng.uniform(0.6, 1.05), 1), 1)
            chosen.append(row | {"id": f"{row['case']}-{len(chosen)}", "headway_s": required})
    return chosen
