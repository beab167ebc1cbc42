"""The existing layout as a file."""

import json
from pathlib import Path

import yaml

from designer.case import Layout
from designer.files.output import write_whole


def save_layout(layout: Layout, path: Path) -> None:
    data = layout.model_dump(mode="json", exclude_none=True)
    if path.suffix.lower() == ".json":
        write_whole(path, json.dumps(data, indent=2, ensure_ascii=False) + "\n")
    else:
        write_whole(path, yaml.safe_dump(data, sort_keys=False, allow_unicode=True, default_flow_style=None))
