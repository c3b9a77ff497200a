"""The kinds of value that settings hold."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from milkshed.study.paths import local_name

LARGEST_AMOUNT = 1e15  # beyond any real cost or tonnage, and small enough that products stay finite


def _not_a_switch(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("Write a number, such as 12")
    return value


def _as_list(value: object) -> object:
    """Take "A,B", as a command line gives it, for a list."""
    return [part.strip() for part in value.split(",") if part.strip()] if isinstance(value, str) else value


NUMBER = BeforeValidator(_not_a_switch)
Amount = Annotated[float, Field(ge=0, le=LARGEST_AMOUNT, allow_inf_nan=False), NUMBER]
Positive = Annotated[float, Field(gt=0, le=LARGEST_AMOUNT, allow_inf_nan=False), NUMBER]
Count = Annotated[int, Field(ge=0), NUMBER]
FileName = Annotated[str, AfterValidator(local_name)]
Names = Annotated[tuple[str, ...], BeforeValidator(_as_list)]
LonLat = tuple[Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=-90, le=90)]]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)
