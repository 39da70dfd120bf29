"""The station file."""

from pydantic import Field

from controller.apparatus.block_post import BlockPostSpec
from controller.apparatus.bridge import BridgeSpec
from controller.apparatus.key import KeySpec
from controller.apparatus.lever import PostSpec
from controller.apparatus.siding import SidingSpec
from controller.apparatus.signal import SignalSpec
from controller.apparatus.track import DerailerSpec, NeighbourSpec, PointSpec, SectionSpec
from controller.files.schema import Name, Spec, Version


class StationSpec(Spec):
    version: Version
    name: str
    about: str = Field("", description="One line for the list of stations.")
    rulebook: str = Field("", description="The title of what the articles refer to.")
    track: dict[Name, SectionSpec] = Field(min_length=1)
    points: dict[Name, PointSpec] = Field(default_factory=dict)
    derailers: dict[Name, DerailerSpec] = Field(default_factory=dict)
    neighbours: dict[Name, NeighbourSpec] = Field(default_factory=dict)
    signals: dict[Name, SignalSpec] = Field(default_factory=dict)
    posts: dict[Name, PostSpec] = Field(min_length=1)
    keys: dict[Name, KeySpec] = Field(default_factory=dict)
    bridges: dict[Name, BridgeSpec] = Field(default_factory=dict)
    block_post: BlockPostSpec | None = None
    sidings: dict[Name, SidingSpec] = Field(default_factory=dict)
