import designer
from tests.support import designed


def layout_of(data):
    """The designed layout as plain data: boards without names, and no counters."""
    return {
        "boards": [b.model_dump(include={"track", "direction", "km"}) for b in designed(data).layout.boards]
    }


def boards(*kms, track="main", direction="up"):
    return [{"track": track, "direction": direction, "km": km} for km in kms]


def checked(data, layout, **options):
    return designer.check(designer.parse_case(data), designer.Layout.model_validate(layout), **options)
