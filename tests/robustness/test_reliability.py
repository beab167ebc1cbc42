import numpy as np
import pytest

from designer.robustness.reliability import index_f, level_of_service


@pytest.mark.parametrize(
    ("delays", "f"),
    [([], 0), ([0], 0), ([300], 100), ([-300], 50), ([5000], 400), ([60, -120, 0, 1500], 110)],
)
def test_closed_forms(delays, f):
    assert index_f(np.array(delays, dtype=float)) == pytest.approx(f)


@pytest.mark.parametrize(("shares", "f"), [([91, 3, 5, 1], 18), ([8, 55, 36, 1], 48)])
def test_the_distributions_of_table_3_2(shares, f):
    # The thesis gives only classes, so each train is put in the middle of its class.
    found = index_f(np.repeat([30.0, 120, 240, 450], shares))
    assert found == pytest.approx(f, rel=0.15)
    assert level_of_service(found) == level_of_service(f)


def test_levels():
    assert "".join(map(level_of_service, [18, 48, 70, 56, 61, 93, 123])) == "ACDCDEF"  # tables 3.2 to 3.4
    assert "".join(map(level_of_service, [0, 20, 40, 60, 80, 100])) == "ABCDEF"
