"""Records a release, so that the tests hold every later one to it.

    python tests/released/record.py CLONE

CLONE is a checkout of the release. Its own code writes a folder here, named after its commit, with its
interface, its proto, and what it prints and saves for each of the commands below.
"""

import json
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

HERE = Path(__file__).resolve().parent
SHIPPED = ["a-line", "b-mixed-traffic", "c-overtaking", "d-stopping"]
COMMANDS = {
    **{f"case{form}": f"convert scheme.yaml -o case{form}" for form in (".yaml", ".json", ".xlsx", "")},
    "template.xlsx": "template -o template.xlsx",
    "template": "template -o template",
    "design": "design case.yaml --verify -o design.json --export design.xlsx",
    "design-tables": "design case.xlsx --method backward -o backward.csv --export backward",
    "design-template": "design template.xlsx -o template-headways.csv",
    **{
        f"layout{form}": f"convert design.json -o layout{form}"
        for form in (".yaml", ".json", ".xlsx", ".csv", "")
    },
    "keep": "design case.json --keep layout.csv",
    "check": "check case layout.xlsx --blocks --junit check.xml",
    "check-failing": "check case.yaml sparse.csv --export check.xlsx -o findings.csv",
    "check-own-end": "check a-line.yaml own-end.csv",
    "front": "tradeoff case.yaml --exact-only --budget 70 --csv front.csv -o picked.json",
    "search": "tradeoff template.xlsx --generations 2 --population 10 --max-alternatives 3",
    "capacity": "capacity case.yaml layout.yaml --stairs --compare",
    "capacity-l3": "capacity case.yaml layout.yaml --system hybrid_l3 --within 40 --line-type suburban",
    "capacity-recorded": "capacity case.yaml layout.yaml --trajectories recorded.csv",
    "simulate": "simulate case.yaml layout.json --runs 4 --seed 3 --punctuality-target 60 --buffer 60 "
    "--supplement 5",
    "fit": "fit delays.csv --encoding cp1252",
    "run": "run case.yaml",
    "curves": "curves case.yaml --at-km 2",
    "report": "report a-line.yaml -o report.html",
    "import": "import --line infra.json --train train.json -o imported.yaml --layout existing.json",
    "export-railjson": "export-railjson imported.yaml existing.json --line infra.json -o exported.json",
    "refusal": "design case.yaml --limit tracks=1",
    "examples": "example",
}
COMMANDS = {
    **{f"{name}.yaml": f"example {name} -o {name}.yaml" for name in SHIPPED},
    **{f"design-{name}": f"design {name}.yaml -o {name}-layout.csv" for name in SHIPPED},
    **{f"check-{name}": f"check {name}.yaml {name}-layout.csv" for name in SHIPPED},
    **COMMANDS,
}


def record(clone):
    sys.path.insert(0, str(clone))
    from interface import ROOT, interface
    from running import ran

    if clone != ROOT:
        sys.exit(f"{clone} is not a checkout of sigdesign")
    commit = subprocess.check_output(["git", "rev-parse", "--short=7", "HEAD"], cwd=clone, text=True).strip()
    files = shutil.copytree(HERE / "inputs", HERE / commit / "files")
    runs = {}
    for name, command in COMMANDS.items():
        before = set(files.iterdir())
        runs[name] = {"command": f"{command} --json", **ran(f"{command} --json", files)}
        runs[name]["wrote"] = sorted(path.name for path in set(files.iterdir()) - before)
    (files / "report.html").unlink()  # megabytes, and no program reads it
    for name, rows in (("runs", runs), ("interface", interface())):
        lines = (f"{json.dumps(key)}:{json.dumps(row, separators=(',', ':'))}" for key, row in rows.items())
        (HERE / commit / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    buf = shutil.which("buf", path=sysconfig.get_path("scripts"))
    image = HERE / commit / "proto.binpb"
    subprocess.run([buf, "build", clone / "proto", "--exclude-source-info", "-o", image], check=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    record(Path(sys.argv[1]).resolve())
