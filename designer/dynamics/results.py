"""What the running time and braking curve studies return."""

from pydantic import Field

from designer.case.fields import Direction, Format, Value
from designer.case.tabular import Tabular


class StopTime(Value):
    km: float = Field(description="Where the front stands.")
    track: str = Field("", description="The track that it stands on.")
    station: str | None = Field(description="The station that the stop names, or that lies at its km.")
    arrival_s: float = Field(description="From the front entering the line.")
    departure_s: float = Field(description="From the front entering the line.")


class ServiceRun(Value):
    id: str = Field(description="The service.")
    train: str = Field(description="Its train.")
    direction: Direction = Field(description="Its direction on its first track.")
    distance_km: float = Field(description="What its front covers on the line.")
    running_time_s: float = Field(description="Over that distance; a dwell at either end is left out.")
    top_speed_kmh: float = Field(description="The highest speed reached.")
    stops: tuple[StopTime, ...] = Field(description="In the order of travel.")


class RunResult(Tabular):
    format: Format = Field(1, description="Version of the result format.")
    name: str = Field(description="The case's name.")
    services: tuple[ServiceRun, ...] = Field(description="In the case's order.")
    notes: tuple[str, ...] = Field((), description="What the reader should know of these figures.")


class SupervisionLimits(Value):
    """Metres from the estimated front to the target at one speed. A simple train has the last two only."""

    kmh: float = Field(description="Speed.")
    ebd_m: float | None = Field(None, description="Emergency brake deceleration curve.")
    sbd_m: float | None = Field(None, description="Service brake deceleration curve, for a stop.")
    ebi_m: float | None = Field(None, description="Emergency brake intervention.")
    sbi_m: float | None = Field(None, description="Service brake intervention.")
    warning_m: float | None = Field(None, description="Warning.")
    permitted_m: float = Field(description="Permitted.")
    indication_m: float = Field(description="Indication.")


class TrainCurves(Value):
    id: str = Field(description="The train.")
    model: str = Field(description="Its braking model.")
    indication_gap_s: float = Field(description="Time from the indication curve to the permitted curve.")
    limits: tuple[SupervisionLimits, ...] = Field(description="By rising speed.")
    calculated_release_kmh: float | None = Field(
        None, description="The release speed that a lambda or gamma train would calculate for the board."
    )


class CurvesResult(Tabular):
    format: Format = Field(1, description="Version of the result format.")
    name: str = Field(description="The case's name.")
    at_km: float | None = Field(description="The target; none for level track.")
    direction: Direction = Field(description="The direction of approach.")
    target_kmh: float | None = Field(description="The speed at the target; none for a stop at a board.")
    trains: tuple[TrainCurves, ...] = Field(description="In the case's order.")
