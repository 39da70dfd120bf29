"""The tables that every station file may have, whatever its apparatus."""

from pydantic import Field

from controller.files.schema import Duration, Name, Spec, Version
from controller.signalling.signal import SignalSpec
from controller.track.drawing import DerailerSpec, NeighbourSpec, SectionSpec
from controller.track.points import PointSpec


class CommonTables(Spec):
    """The name, the drawing and the settings that any station has."""

    version: Version
    extends: str | None = Field(None, description="A shipped station or a file, which this one changes.")
    name: str
    about: str = Field("", description="One line for the list of stations.")
    rulebook: str = Field("", description="The title of what the articles refer to.")
    time_scale: float = Field(1, gt=0, le=100, description="Multiplies the rulebook's timers. 0.25 suits a model.")
    flank_protection: bool = Field(False, description="A route also locks the points and derailers that guard it.")
    overlaps: bool = Field(False, description="A route also keeps the section beyond its last signal clear and locked.")
    overlap_time: Duration = Field(20.0, description="An overlap is let go when its train has been in for so long.")

    dutch: dict[str, str] = Field(
        default_factory=dict,
        description="Dutch for any name in this file, or for a part between its dots.",
    )

    track: dict[Name, SectionSpec] = Field(min_length=1)
    points: dict[Name, PointSpec] = Field(default_factory=dict)
    derailers: dict[Name, DerailerSpec] = Field(default_factory=dict)
    neighbours: dict[Name, NeighbourSpec] = Field(default_factory=dict)
    signals: dict[Name, SignalSpec] = Field(default_factory=dict)
