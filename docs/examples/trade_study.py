"""How many boards does the line need, by the train's brakes and the required headway?"""

import pandas as pd

import designer

case = designer.load_case("case.yaml")
rows = []
for headway_s in (105, 120, 150):
    for percentage in range(120, 221, 10):
        changes = {"trains.IC.braking.percentage": percentage, "scenarios.A.headway_s": headway_s}
        summary = designer.design(case.changed(changes)).tables()["summary"]
        rows.append(summary.assign(percentage=percentage, headway_s=headway_s))
study = pd.concat(rows)

# A design that misses its headway has boards too, but is no answer.
boards = study[study.compliant].pivot(index="percentage", columns="headway_s", values="boards")
axes = boards.plot(marker="o", grid=True, xlabel="Brake percentage", ylabel="Marker boards", ylim=0)
axes.legend(title="Required headway (s)")
axes.figure.savefig("trade-study.png")
