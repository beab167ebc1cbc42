"""System times and ETCS national values."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from designer.case.fields import (
    Deceleration,
    Delay,
    Factor,
    FactorStep,
    Metres,
    OneStep,
    OrNumber,
    Row,
    Share,
    Speed,
    Value,
    steps,
)
from designer.case.trains import ConfidenceLevel


class LengthStep(Row):
    from_m: Metres = Field(description="The step holds above this train length.")
    factor: Factor = Field(description="Factor on the deceleration.")


BySpeed = Annotated[tuple[FactorStep, ...], Field(max_length=5), AfterValidator(steps), OneStep, OrNumber]
ByLength = Annotated[tuple[LengthStep, ...], Field(max_length=5), AfterValidator(steps), OneStep, OrNumber]
KV_INT = (FactorStep(from_kmh=0, factor=0.7),)


class NationalValues(Value):
    """Named, and set by default, as in SUBSET-026 A.3.2."""

    q_nvsbtsmperm: bool = Field(True, description="The service brake may be used for targets.")
    q_nvinhsmicperm: bool = Field(False, description="Speed inaccuracy is ignored.")
    q_nvguiperm: bool = Field(False, description="Trains follow the guidance curve.")
    v_nvrel_kmh: Speed = Field(40, description="Release speed.")
    q_nvlocacc_m: Annotated[Metres, Field(le=63)] = Field(
        12, description="Location accuracy of a balise group, for the calculated release speed."
    )
    m_nvavadh: Share = Field(0, description="Weight of available adhesion; at 1 wet rail costs nothing.")
    m_nvebcl: ConfidenceLevel = Field(
        9, description="Emergency brake confidence level: 0 is 50 %, 1 is 90 %, up to 9 for 99.9999999 %."
    )
    kv_int_freight: BySpeed = Field(KV_INT, description="Kv_int of freight lambda trains.")
    kv_int_passenger: BySpeed = Field(KV_INT, description="Kv_int of passenger lambda trains, set a.")
    kv_int_passenger_b: BySpeed | None = Field(None, description="Set b; needs a_nvp12_ms2 and a_nvp23_ms2.")
    a_nvp12_ms2: Deceleration | None = Field(None, description="Set a holds up to this deceleration.")
    a_nvp23_ms2: Deceleration | None = Field(None, description="Set b holds from this deceleration.")
    kr_int: ByLength = Field((LengthStep(from_m=0, factor=0.9),), description="Kr_int by train length.")
    kt_int: Factor = Field(1.1, description="Kt_int, on the emergency brake's build-up time.")
    a_nvmaxredadh1_ms2: Deceleration = Field(
        1.0, description="Cap under reduced adhesion: passenger trains with adhesion-independent brakes."
    )
    a_nvmaxredadh2_ms2: Deceleration = Field(0.7, description="The same for other passenger trains.")
    a_nvmaxredadh3_ms2: Deceleration = Field(0.7, description="The same for freight trains.")

    @model_validator(mode="after")
    def _set_b_has_its_limits(self) -> Self:
        low, high = self.a_nvp12_ms2, self.a_nvp23_ms2
        if self.kv_int_passenger_b is not None and (low is None or high is None or low >= high):
            raise ValueError("kv_int_passenger_b needs a_nvp12_ms2 below a_nvp23_ms2")
        return self


class Signalling(Value):
    route_setting_s: Delay = Field(8, description="To set a route and send its authority.")
    route_setting_points_s: Delay = Field(15, description="The same for a block that holds a turnout.")
    release_s: Delay = Field(4, description="From the tail passing a counter to the section being free.")
    departure_clear_m: Metres = Field(100, description="To depart, a train needs every board this near.")
    position_error_m: Metres = Field(30, description="Max safe front less estimated front; ETCS trains only.")
    specification: Literal["3.4.0", "3.6.0"] = Field("3.6.0", description="Version of SUBSET-026.")
    reduced_adhesion: bool = Field(False, description="The whole line is declared slippery.")
    release_speed: Literal["national", "calculated"] = Field(
        "national", description="v_nvrel_kmh, or what each train calculates for each board."
    )
    last_balise_group_m: Metres = Field(
        50, description="From the last balise group to a board, for the calculated release speed."
    )
    national_values: NationalValues = Field(default_factory=NationalValues, description="For ETCS trains.")
