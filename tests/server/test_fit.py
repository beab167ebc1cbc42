import pytest

import designer
from designer.cli import main
from server.client import Client
from tests.cli.test_fit import observed


@pytest.mark.parametrize("options", [{}, {"kind": "dwell_s", "distribution": "measured"}])
def test_fit_is_the_library_s(address, options, tmp_path):
    observations = designer.load_observations(observed(tmp_path))
    with Client(address) as client:
        assert client.fit(observations, **options) == designer.fit(observations, **options)


@pytest.mark.parametrize(("count", "status"), [(30, 0), (5, 2)])
def test_the_command_prints_the_same_from_a_server(address, count, status, tmp_path, capsys):
    command = ["fit", observed(tmp_path, count)]
    assert main(command) == status
    local = capsys.readouterr()
    assert main([*command, "--server", address]) == status
    assert capsys.readouterr() == local
