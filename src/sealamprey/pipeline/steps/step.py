"""The one object that a script sees: its tables, settings and random numbers, and where to save."""

import io
import platform
from collections.abc import Sequence
from dataclasses import asdict
from functools import cached_property, partial
from pathlib import Path
from typing import Any, BinaryIO, Protocol

import numpy as np
import pandas as pd

from sealamprey import __version__
from sealamprey.commission.cells import CommissionFile
from sealamprey.pipeline import csv_file, files, layout
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance import edits
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.provenance.records import Output, Record, Records, read_record
from sealamprey.pipeline.steps.blocks import block_sizes
from sealamprey.pipeline.steps.shards import StoredReplicates, write_shard
from sealamprey.results.declaration import Result, Tables
from sealamprey.stats.estimates import vouched
from sealamprey.stats.resampling import Sampler, substream


class Drawn(Protocol):
    """A figure that is ready to save; `figures.plot.Plot` is one."""

    title: str
    caption: str
    numbers: pd.DataFrame

    @property
    def description(self) -> str: ...
    @property
    def is_empty(self) -> bool: ...
    def mark_simulated(self) -> None: ...
    def save(self, file: BinaryIO, file_format: str) -> None: ...


class _NamedSettings(dict[str, Any]):
    def __missing__(self, name: str) -> Any:
        raise KeyError(f"{name} is not among the `settings` of the rule's graph.step")


class Step:
    """Everything that is saved through a Step gets its provenance."""

    def __init__(self, job: Job, root: Path) -> None:
        self._job = job
        self._root = root
        self._outputs: dict[str, Output] = {}
        # Hashed before they are read: an edit during the run then makes the result stale.
        self._inputs = {name: files.sha256(path) or "" for name, path in job.inputs.items()}
        self.name = job.recipe.step
        self.study = job.recipe.study or ""
        self.simulated = job.recipe.simulated
        #: A derived study keeps only its tables, so a step may spare itself the rest.
        self.is_derived = bool(job.derivation)
        #: Its study has an earlier year's data, which may lack what a setting names.
        self.is_past = job.is_past
        #: What the report gives as the method, where the script's docstring does not fit the data.
        self.method = ""
        #: For the check of the inputs, the problems that each review covers.
        self.reviews: dict[str, list[str]] = {}
        #: The settings that the rule names, by dotted name. No others are to be had.
        self.settings: dict[str, Any] = _NamedSettings(job.recipe.settings)
        #: The input files, by the name under which results cite them.
        self.files = {name: Path(path) for name, path in job.inputs.items()}
        self._refuse_edited_inputs()

    # Reading

    def _refuse_edited_inputs(self) -> None:
        """Plain `snakemake` takes an edited result for a newer one."""
        records = self.records.by_path.values()
        built = {output.sha256 for record in records for output in record.outputs.values()}
        for name, found in self._inputs.items():
            if self.records.maker(name) and found not in built and not edits.is_unrecorded(found):
                raise InputFault(
                    f"{name} was edited, so nothing is built from it. `sealamprey run` rebuilds it."
                )

    @cached_property
    def records(self) -> Records:
        studies = {self.study, *map(layout.study_in, self._inputs)} if self.study else ()
        return Records(Path(layout.RESULTS), *studies)

    def section(self, name: str) -> dict[str, Any]:
        """The settings of one section, by their short names."""
        prefix = f"{name}."
        return {k.removeprefix(prefix): v for k, v in self.settings.items() if k.startswith(prefix)}

    def table(self, name: str) -> pd.DataFrame:
        """One of the rule's input tables, by its file's name."""
        frame = self.optional_table(name)
        if frame is None:
            raise LookupError(f"Rule {self._job.recipe.step} has no input table {name}.")
        return frame

    def optional_table(self, name: str) -> pd.DataFrame | None:
        """An input table, or None where the study lacks it."""
        return self._read(self._input(name))

    def compared(self) -> dict[str, Tables]:
        """The tables of each derived study that the rule compares, by that study's own name."""
        return {
            name: partial(self._among, own["tables"])
            for name, own in self.settings["compared"].items()
        }

    def _among(self, paths: Sequence[str], name: str) -> pd.DataFrame | None:
        return self._read(next((path for path in paths if Path(path).stem == name), None))

    def about(self, name: str) -> Output:
        """What was saved with one of the rule's input tables, such as its source and caption."""
        path = self._input(name) or name
        return self.records.record_of(path).outputs[path]

    def _input(self, name: str) -> str | None:
        compared = "compared" in self.settings
        own = (p for p in self._inputs if not compared or layout.study_in(p) == self.study)
        checked = (path for path in own if layout.kind_of(path) != "as_written")
        return next((path for path in checked if path.endswith(f"/{name}.csv")), None)

    def as_written(self, name: str) -> pd.DataFrame | None:
        """The cells of a table's files in the Commission's layouts: see `inputs.as_written`."""
        path = layout.as_written(name).format(study=self.study)
        return self._read(path if path in self._inputs else None)

    def _read(self, path: str | None) -> pd.DataFrame | None:
        if path is None:
            return None
        return self.records.read(path).drop(columns="simulated", errors="ignore")

    def resources(self) -> dict[str, Path]:
        """The packaged files that the rule names, by their names without a suffix."""
        named = (name for name in self._job.recipe.code if name.startswith("resources/"))
        return {Path(name).stem: self._root / name for name in named}

    def replicates(self, name: str) -> StoredReplicates:
        """The replicates that the shards of another rule drew."""
        return StoredReplicates([p for p in self._job.gathers if Path(p).parent.name == name])

    def rng(self, block: int = 0) -> np.random.Generator:
        """A random stream decided by the seed, the study, the step and the block alone.

        A derived study has its base's, so that a difference between them is not noise.
        """
        recipe = self._job.recipe
        if recipe.seed is None:
            raise LookupError(f"Rule {recipe.step} does not say random=True.")
        return substream(recipe.seed, layout.base_of(self.study), recipe.step, block)

    # Saving

    def save_table(
        self,
        table: Result | str,
        frame: pd.DataFrame,
        *,
        title: str,
        source: str = "",
        caption: str = "",
        keys: Sequence[str] | None = None,
        read_from: Sequence[str] = (),
        cautions: Sequence[str] = (),
    ) -> None:
        """Save a result by its declaration, or any other table by its name.

        The keys of such a table are the columns before `estimate`, unless they are given.
        """
        name = table if isinstance(table, str) else table.name
        if isinstance(table, Result):
            keys = [key for key in table.key_names if key in frame]
            frame = vouched(frame)
        elif keys is None:
            keys = list(frame.columns[: frame.columns.get_loc("estimate")])
        path = self._output(f"{name}.csv", figure=False)
        if layout.kind_of(path) == "tables" and not isinstance(table, Result):
            raise LookupError(f"Declare {name} in sealamprey/results/, and save it by that.")
        about = {"title": title, "source": source, "caption": caption, "cautions": list(cautions)}
        self._save_csv(path, frame, keys=list(keys), read_from=list(read_from), **about)

    def save_figure(self, name: str, plot: Drawn, *, source: str) -> None:
        """Save a figure as PNG and SVG, with the numbers that it plots."""
        if self.is_derived:
            return
        about = {"title": plot.title, "caption": plot.caption, "source": source}
        if self.simulated:
            plot.mark_simulated()
        shows = "" if plot.is_empty else plot.description
        for file_format in ("png", "svg"):
            plot.save(image := io.BytesIO(), file_format)
            path = self._output(f"{name}.{file_format}", figure=True)
            self._save(path, image.getvalue(), description=shows, **about)
        self._save_csv(self._output(f"{name}.csv", figure=True), plot.numbers, **about)

    def save_result(
        self, result: Result, frame: pd.DataFrame, plot: Drawn, *, source: str, **about: Any
    ) -> None:
        """Save a table and its figure under one name. The table takes the figure's title."""
        self.save_table(result, frame, source=source, **{"title": plot.title} | about)
        self.save_figure(result.name, plot, source=source)

    def save_simulation(self, tables: dict[str, pd.DataFrame]) -> None:
        for name, table in tables.items():
            self.save_table(name, table, title=f"Simulated {name.replace('_', ' ')}", keys=[])

    def save_as_written(self, name: str, cells: pd.DataFrame, read_from: Sequence[str]) -> None:
        path = layout.as_written(name).format(study=self.study)
        self._save_csv(path, cells, title=f"The cells of {name}", read_from=list(read_from))

    def save_commission_files(
        self, listing: Result, written: Sequence[CommissionFile], *, title: str, **about: Any
    ) -> None:
        """Save files in the Commission's layouts, and the result table that lists them."""
        rows = []
        for file in () if self.is_derived else written:
            path = layout.commission(file.name).format(study=self.study)
            if not self._job.may_write(path):
                raise LookupError(f"Rule {self.name} does not name {file.name}.")
            cells = file.cells.assign(simulated="TRUE") if self.simulated else file.cells
            self._save(path, csv_file.to_csv_for_r(cells), title=file.about)
            rows.append((f"commission/{file.name}", len(cells), file.about))
        table = pd.DataFrame(rows, columns=list(listing.columns))
        self.save_table(listing, table, title=title, **about)

    def save_file(
        self, file_name: str, content: bytes, *, title: str, cautions: Sequence[str] = ()
    ) -> None:
        if not self.is_derived or any(p.endswith(f"/{file_name}") for p in self._job.outputs):
            path = self._output(file_name, figure=False)
            self._save(path, content, title=title, cautions=list(cautions))

    def save_replicates(self, sampler: Sampler) -> None:
        """Draw this shard's blocks of replicates, and save them."""
        job = self._job
        if job.shard is None or job.replicates is None:
            raise LookupError(f"Rule {job.recipe.step} does not name its replicates.")
        sizes = block_sizes(job.replicates, job.shard, job.block)
        blocks = (sampler.draw(size, self.rng(block)) for block, size in sizes.items())
        (path,) = job.outputs
        write_shard(path, sampler.quantities, sum(sizes.values()), blocks)
        self._outputs[path] = Output(files.sha256(path) or "")

    def finish(self, method: str = "") -> None:
        """Write the record. Without it, no output counts as finished."""
        unsaved = [path for path in self._job.outputs if path not in self._outputs]
        if unsaved:
            raise LookupError(f"{self._job.recipe.script} did not save {', '.join(unsaved)}.")
        further = [path for path in self._outputs if path not in self._job.outputs]
        self._remove_outdated_files()
        Record(
            **asdict(self._job.recipe),
            inputs=self._inputs,
            outputs={path: self._outputs[path] for path in [*self._job.outputs, *further]},
            made_with={
                "sealamprey": __version__,
                "python": platform.python_version(),
            },
            method=" ".join((self.method or method).split()),
            reviews=self.reviews,
        ).write(self._job.record)
        edits.forget_notes(output.sha256 for output in self._outputs.values())

    def _remove_outdated_files(self) -> None:
        """Such as last year's AdultStreamThruYYYY.csv. One that was edited goes to edited/."""
        earlier = read_record(self._job.record)
        for path, output in earlier.outputs.items() if earlier else ():
            outdated = self._job.may_write(path) and path not in self._outputs
            if outdated and (content := files.sha256(path)):
                if content != output.sha256:
                    edits.keep(path)
                Path(path).unlink()
            elif path not in self._outputs and Path(path).exists():
                edits.note_as_ours(output.sha256)  # Another step writes it now.

    def _output(self, file_name: str, *, figure: bool) -> str:
        for path in self._job.outputs:
            kind = layout.kind_of(path)
            if (
                Path(path).name == file_name
                and (kind == "figures") == figure
                and kind != "as_written"
            ):
                return path
        raise LookupError(f"Rule {self._job.recipe.step} has no output {file_name}.")

    def _save_csv(self, path: str, frame: pd.DataFrame, **about: Any) -> None:
        if self.simulated:
            frame = frame.assign(simulated=True)
        self._save(path, csv_file.to_csv(frame), columns=csv_file.column_types(frame), **about)

    def _save(self, path: str, content: bytes, **about: Any) -> None:
        edits.write_unrecorded(path, content)
        self._outputs[path] = Output(files.sha256(path) or "", **about)
