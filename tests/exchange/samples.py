"""Small invented railtoolkit files."""

import yaml

UNIT = {
    "id": "unit",
    "name": "A unit",
    "vehicle_type": "multiple unit",
    "length": 50,
    "mass": 100,
    "mass_traction": 60,
    "speed_limit": 140,
    "a_braking": -0.5,
    "rotation_mass": 1.1,
    "base_resistance": 2,
    "air_resistance": 4,
    "tractive_effort": [[0, 150_000], [50, 120_000], [140, 40_000]],
}
LOCO = UNIT | {"id": "loco", "vehicle_type": "traction unit", "length": 20}
WAGON = {"id": "wagon", "name": "A wagon", "vehicle_type": "freight", "length": 15, "mass": 20}
LEVEL = [[0, 120, 0], [8000, 120, 0]]


def write(file, kind, version="2022.05", **content):
    header = {"schema": f"https://railtoolkit.org/schema/{kind}.json", "schema_version": version}
    file.write_text(yaml.safe_dump(header | content, sort_keys=False, default_flow_style=None))
    return file


def path_file(folder, rows=LEVEL, ids=("p",)):
    version = "2024.07" if isinstance(rows[0], dict) else "2022.05"
    paths = [{"id": id, "name": f"Path {id}", "characteristic_sections": rows} for id in ids]
    return write(folder / "path.yaml", "running-path", version, paths=paths)


def stock_file(folder, *vehicles, name="stock", **formations):
    content = {
        "trains": [{"id": id, "name": id, "formation": ids} for id, ids in formations.items()],
        "vehicles": list(vehicles),
    }
    return write(folder / f"{name}.yaml", "rolling-stock", **{k: v for k, v in content.items() if v})
