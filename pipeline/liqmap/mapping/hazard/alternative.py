"""A row of the table of what the map owes to each choice."""

from typing import Literal

from pydantic import BaseModel

Choice = Literal["earthquake", "conversion", "fines", "water", "short_holes"]


class Alternative(BaseModel):
    choice: Choice
    key: str  # what is changed
    value: str | float
    area_km2: list[float]  # with PL up to 5, up to 15, and above
