"""A job: one rule applied to one study, as the workflow hands it to a script."""

from collections.abc import Callable
from dataclasses import dataclass

from sealamprey.pipeline.blocks import BLOCK
from sealamprey.pipeline.layout import LOGS
from sealamprey.pipeline.provenance import Recipe


@dataclass(frozen=True, eq=False)
class Job:
    recipe: Recipe
    #: From the name that the record cites to the file itself.
    inputs: dict[str, str]
    outputs: list[str]
    record: str
    #: Which shard this is, such as `2-of-4`, and how many replicates all of them share.
    shard: str | None
    replicates: int | None
    #: The shards that this job gathers. Its recipe and inputs include theirs.
    gathers: list[str]
    #: The replicates that share one random stream.
    block: int = BLOCK

    @property
    def name(self) -> str:
        step = f"{self.recipe.step} {self.shard}" if self.shard else self.recipe.step
        return f"{self.recipe.study}: {step}" if self.recipe.study else step

    @property
    def log(self) -> str:
        """Where the traceback of a failure goes."""
        return f"{LOGS}/{self.name.replace(': ', '/').replace(' ', '_')}.log"


#: Hears that a job has `started`, `finished` or `failed`.
Listener = Callable[[str, Job], None]
