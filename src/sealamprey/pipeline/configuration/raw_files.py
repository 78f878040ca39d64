"""Where the files that the configuration lists are, and the names under which results cite them."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path, PurePath

from sealamprey.pipeline import layout


@dataclass(frozen=True)
class RawFile:
    #: From the assessment folder, or absolute.
    path: str
    #: Holds no absolute path, so that results are the same in any folder.
    cited_as: str


def locate(folder: Path, typed: Iterable[str]) -> dict[str, RawFile]:
    """Each file, by its path as it was typed.

    A file inside the folder is cited by its path there. One outside goes by the shortest end of its
    path that no other file has, which is also where an export puts it.
    """
    paths = {path: _with_slashes(folder, path) for path in typed}
    home = PurePath(os.path.normpath(folder.absolute()))
    whole = {path: PurePath(os.path.normpath(home / path)) for path in paths.values()}
    names = {f: f.relative_to(home).as_posix() for f in whole.values() if f.is_relative_to(home)}
    taken = {layout.CONFIG, *names.values()}
    for file in sorted(set(whole.values()) - set(names)):
        ends = ["/".join(file.parts[-n:]) for n in range(1, len(file.parts))]
        ends.append(f"outside-{len(taken)}/{file.name}")
        names[file] = next(e for e in ends if e not in taken and not e.startswith("results/"))
        taken.add(names[file])
    return {as_typed: RawFile(path, names[whole[path]]) for as_typed, path in paths.items()}


def parts_beside(folder: Path, typed: str) -> list[str]:
    """A shapefile is several files with one name. These are the others, as they would be typed."""
    if not typed.lower().endswith(".shp"):
        return []
    found = []
    for suffix in ("dbf", "shx", "prj", "cpg"):
        spellings = (typed[:-3] + each for each in (suffix, suffix.upper()))
        found += [own for own in spellings if (folder / _with_slashes(folder, own)).is_file()][:1]
    return found


def _with_slashes(folder: Path, path: str) -> str:
    """A backslash divides folders on every system, unless a file really has one in its name."""
    if os.sep == "/" and os.path.lexists(folder / path):
        return path
    return path.replace("\\", "/")
