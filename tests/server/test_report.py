import designer
from server.client import Client
from tests.support import example


def test_the_report_is_the_library_s(address):
    case = designer.parse_case(example("loop"))
    layout = designer.design(case, method="backward").layout
    with Client(address) as client:
        assert client.report(case, sources=["a.yaml"]) == designer.report(case, sources=["a.yaml"])
        assert client.report(case, layout) == designer.report(case, layout)
