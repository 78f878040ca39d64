"""What a rule says about its step, and the jobs that this makes for one study."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sealamprey.pipeline import layout
from sealamprey.pipeline.configuration.config import Config
from sealamprey.pipeline.configuration.study import Study
from sealamprey.pipeline.provenance.fingerprint import Fingerprint
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.provenance.records import Recipe
from sealamprey.pipeline.steps.blocks import shard_names


@dataclass(frozen=True, eq=False)
class StepDeclaration:
    """`Graph.step` describes the fields. Snakemake calls this as a params function."""

    name: str
    script: str
    settings: Sequence[str]
    random: bool
    replicates: str | None
    block: int
    studies: Sequence[str] | None
    raw_files: dict[str, str]
    resources: tuple[str, ...]
    lineage: bool
    commission_files: tuple[str, ...]
    compares: str
    in_retrospective: bool
    #: Gives the hash of the job with these wildcards.
    hash_of: Callable[["StepDeclaration", Any], str]

    def __call__(self, wildcards: Any) -> str:
        return self.hash_of(self, wildcards)

    def recipe(self, study: Study | None, config: Config, code: Fingerprint) -> Recipe:
        return Recipe(
            step=self.name,
            study=study.name if study else None,
            simulated=bool(study and study.simulate),
            script=self.script,
            seed=(study or config).seed if self.random else None,
            settings=_named_settings(self.name, (study or config).settings, self.settings),
            code=code.code,
            packages=code.packages,
        )

    def jobs(
        self,
        recipe: Recipe,
        study: Study | None,
        reads: Sequence[str],
        outputs: Sequence[str],
        makers: Mapping[str, Job],
    ) -> list[Job]:
        """One job, or one for each shard. `makers` has the job that writes each file in `reads`."""
        shards_read = [path for path in reads if path.startswith(layout.REPLICATES)]
        inputs = {path: path for path in reads if path not in shards_read} | self.raw_files
        if study and "inputs" in recipe.settings:
            inputs = study.files
        for shard in shards_read:
            # The record tells how the replicates were drawn, but not in how many shards.
            recipe = _including(recipe, makers[shard].recipe)
            inputs |= makers[shard].inputs

        whole = Job(
            recipe,
            inputs,
            outputs=[path.format(study=recipe.study, shard="{shard}") for path in outputs],
            record=layout.record_path(recipe.step, recipe.study),
            shard=None,
            replicates=None,
            gathers=shards_read,
            block=self.block,
            further=tuple(
                layout.commission(name).format(study=recipe.study)
                for name in self.commission_files
                if not layout.derivation_of(recipe.study)
            ),
            is_past=bool(study and study.is_past),
        )
        if not (study and self.replicates):
            return [whole]
        replicates = study.settings[self.replicates]
        shards = shard_names(replicates, study.settings["bootstrap.shards"], self.block)
        return [self._shard_of(whole, shard, replicates) for shard in shards]

    def _shard_of(self, whole: Job, shard: str, replicates: int) -> Job:
        path = whole.outputs[0].replace("{shard}", shard)
        return replace(
            whole, outputs=[path], record=f"{path}.json", shard=shard, replicates=replicates
        )


def _named_settings(rule: str, settings: dict[str, Any], names: Sequence[str]) -> dict[str, Any]:
    """A name stands for one setting, or for all those of a section."""
    chosen: dict[str, Any] = {}
    for name in names:
        matching = {
            key: value for key, value in settings.items() if name in (key, key.partition(".")[0])
        }
        if not matching:
            raise LookupError(f"Rule {rule} names {name}, which is not in sealamprey/settings/.")
        chosen |= matching
    return chosen


def _including(recipe: Recipe, other: Recipe) -> Recipe:
    return replace(
        recipe,
        seed=other.seed,
        settings=recipe.settings | other.settings,
        code=dict(sorted((recipe.code | other.code).items())),
        packages=dict(sorted((recipe.packages | other.packages).items())),
    )
