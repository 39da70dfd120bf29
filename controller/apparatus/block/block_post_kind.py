"""A block post and the sidings on its line, as a kind of apparatus."""

from pydantic import Field

from controller.apparatus.block.block_post import BlockPost, BlockPostSpec
from controller.apparatus.block.siding import Siding, SidingSpec
from controller.files.schema import Name, Spec
from controller.signalling.site import Apparatus, Site, Survey


class BlockPostTables(Spec):
    """What a station file may say of a block post and its sidings."""

    block_post: BlockPostSpec | None = None
    sidings: dict[Name, SidingSpec] = Field(default_factory=dict)


class BlockPostAndSidings(Apparatus[BlockPostTables]):
    """The station's block post and sidings. The sidings add their windows to the post before its rules are made."""

    tables = BlockPostTables

    def survey(self, survey: Survey) -> None:
        for name, siding in self.spec.sidings.items():
            survey.add_post(name, siding.name)
            survey.claim([f"point.{siding.point}", f"derailer.{siding.derailer}"])

    def declare(self, site: Site) -> None:
        builder, spec = site.builder, self.spec
        if not spec.block_post:
            builder.report(*(name.problem("a siding on the open line needs a 'block_post'") for name in spec.sidings))
            return
        block = BlockPost(builder, spec.block_post, site.workings, site.movements, site.orders)
        for name, siding in spec.sidings.items():
            Siding(builder, str(name), siding, block, site.movements, site.orders).build()
        block.build()
