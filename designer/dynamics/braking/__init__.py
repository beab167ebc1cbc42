"""Braking curves: how much movement authority a train needs."""

from designer.case.signalling import Signalling
from designer.case.trains import SimpleBraking, Train
from designer.dynamics.braking.etcs import EtcsBrakes
from designer.dynamics.braking.simple import SimpleBrakes
from designer.dynamics.profile import Terrain

__all__ = ["Brakes", "EtcsBrakes", "SimpleBrakes", "brakes_of"]

Brakes = SimpleBrakes | EtcsBrakes


def brakes_of(train: Train, signalling: Signalling, overlap_m: float, terrain: Terrain) -> Brakes:
    if isinstance(train.braking, SimpleBraking):
        return SimpleBrakes(train.braking, terrain)
    return EtcsBrakes(train, train.braking, signalling, overlap_m, terrain)
