"""The guidance curve (GUI): gentle braking that the driver is shown, SUBSET-026 3.13.6.4 and 3.13.8.5."""

import numpy as np

from designer.case.trains import EtcsBraking
from designer.dynamics.braking.deceleration import Deceleration
from designer.dynamics.profile import Terrain
from designer.dynamics.steps import Steps
from designer.units import KMH


class Guidance(Deceleration):
    """A_normal_service = A_brake_normal_service(V) + A_gradient(d) - Kn(V) * grad(d) / 1000."""

    def __init__(self, braking: EtcsBraking, a_gradient: Steps, permille: Steps, terrain: Terrain) -> None:
        """`permille` is the lowest gradient under the train."""
        tables = [
            Steps.from_rows((row.from_kmh * KMH, row.ms2) for row in rows) if rows else Steps.of([], [0])
            for rows in (braking.normal_service_ms2, braking.kn_plus, braking.kn_minus)
        ]
        # One set of speed steps for all three, so the brake's may repeat a value.
        edges = np.unique(np.concatenate([table.edges for table in tables]))
        brake, self.kn_plus, self.kn_minus = (table(np.append(edges, np.inf)) for table in tables)
        super().__init__(Steps(edges, brake), a_gradient, terrain)
        self.permille = permille

    def gradient_in(self, step: int) -> Steps:
        grad = self.permille.values
        kn = np.where(grad > 0, self.kn_plus[step], self.kn_minus[step])
        return self.gradient + self.permille.having(-kn * grad / 1000)
