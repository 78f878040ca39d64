"""A job: one rule applied to one study, as the workflow hands it to a script."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from sealamprey.pipeline.layout import LOGS, derivation_of
from sealamprey.pipeline.provenance.records import Recipe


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
    block: int
    #: The Commission's files that it may write besides. Snakemake cannot know their names, in which
    #: YYYY stands for a year of the data. The record lists those that were written.
    further: tuple[str, ...] = ()
    #: Its study has an earlier year's data, which may lack what a setting names.
    is_past: bool = False

    def may_write(self, path: str) -> bool:
        """Whether a path is that of one of its `further` files."""
        folder, _, name = path.rpartition("/")
        patterns = (pattern.rpartition("/") for pattern in self.further)
        return any(
            folder == own and fnmatchcase(name, pattern.replace("YYYY", "[0-9]" * 4))
            for own, _, pattern in patterns
        )

    def files_to_replace(self, folder: Path = Path()) -> list[str]:
        """Its outputs, and whatever now lies under the name of a further file."""
        places = dict.fromkeys(pattern.rpartition("/")[0] for pattern in self.further)
        found = (f"{p}/{file.name}" for p in places for file in sorted((folder / p).glob("*")))
        return [*self.outputs, *filter(self.may_write, found)]

    @property
    def checks_inputs(self) -> bool:
        return "inputs" in self.recipe.settings

    @property
    def derivation(self) -> str:
        """The kind of its study, if that is a derived one."""
        return derivation_of(self.recipe.study)

    @property
    def name(self) -> str:
        step = f"{self.recipe.step} {self.shard}" if self.shard else self.recipe.step
        return f"{self.recipe.study}: {step}" if self.recipe.study else step

    @property
    def log(self) -> str:
        """Where the traceback of a failure goes."""
        return f"{LOGS}/{self.name.replace(': ', '/').replace(' ', '_')}.log"
