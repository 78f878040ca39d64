"""Before results are written: make sure that they can be, and that no edit of a user's is lost."""

from collections.abc import Collection, Iterable, Sequence

from sealamprey.commands.screen import counted, say
from sealamprey.pipeline import layout
from sealamprey.pipeline.folder import obstacles
from sealamprey.pipeline.provenance import edits
from sealamprey.pipeline.provenance.job import Job

_MOST_LINES = 20


def outputs_of(jobs: Iterable[Job]) -> list[str]:
    return [path for job in jobs for path in job.files_to_replace()]


def make_way(jobs: Collection[Job], to_delete: Sequence[str] = ()) -> None:
    clear(outputs_of(jobs), edits.edited_results(jobs), to_delete)


def clear(to_write: Sequence[str], edited: Sequence[str], to_delete: Sequence[str] = ()) -> None:
    """Changes nothing if a file is held open."""
    obstacles.refuse_held_files([*to_write, *to_delete])
    for path in obstacles.open_in_an_editor(to_write):
        say(f"{path} seems to be open in another program, which will go on showing the old one.")
    kept = [edits.keep(path) for path in edited]
    for copy in kept[:_MOST_LINES]:
        say(str(copy))
    if more := kept[_MOST_LINES:]:
        say(f"{counted(len(more), 'other file')} went to {layout.EDITED}/ too.")
