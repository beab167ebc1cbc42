"""python design.py HOST:PORT CASE"""

import sys

import designer
from server.client import Client, ServerError

address, path = sys.argv[1:]
try:
    with Client(address, timeout_s=60) as client:
        result = client.design(designer.load_case(path))
except (designer.InputError, ServerError) as error:
    sys.exit(str(error))

print(f"{len(result.layout.boards)} boards")
for scenario in result.scenarios:
    print(f"{scenario.id}: {scenario.headway_s:.3f} s, {scenario.status}")
