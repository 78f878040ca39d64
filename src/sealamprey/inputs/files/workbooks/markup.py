"""The XML inside a workbook, as a stream, so that a large sheet is never held as a tree."""

import posixpath
from collections.abc import Callable
from functools import cache
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile

Attributes = dict[str, str]


@cache
def _local(name: str) -> str:
    """A name without its prefix, which each writer chooses for itself."""
    return name.rpartition(":")[2]


def walk(
    file: IO[bytes],
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] = lambda tag: None,
    text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: start(_local(tag), attributes)
    parser.EndElementHandler = lambda tag: end(_local(tag))
    parser.CharacterDataHandler = text
    parser.ParseFile(file)


def without_prefixes(attributes: Attributes) -> Attributes:
    return {_local(name): value for name, value in attributes.items()}


def elements(archive: ZipFile, part: str, tag: str) -> list[Attributes]:
    """The attributes of each element of one kind in a small part."""
    found: list[tuple[str, Attributes]] = []
    with open_part(archive, part) as file:
        walk(file, lambda name, attributes: found.append((name, attributes)))
    return [without_prefixes(attributes) for name, attributes in found if name == tag]


def part_names(archive: ZipFile) -> dict[str, str]:
    """Writers differ in the letter case of a part's name, and in their slashes."""
    return {name.replace("\\", "/").lower(): name for name in archive.namelist()}


def open_part(archive: ZipFile, part: str) -> IO[bytes]:
    return archive.open(part_names(archive)[part.lower()])


def related_parts(archive: ZipFile, part: str) -> dict[str, str]:
    """The parts that one refers to, by their ids."""
    folder, name = posixpath.split(part)
    relations = elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    related = {}
    for relation in relations:
        target = relation["Target"]
        start = "" if target.startswith(f"{folder}/") else folder  # Some write the whole path.
        related[relation["Id"]] = posixpath.normpath(posixpath.join(start, target)).lstrip("/")
    return related


def workbook_part(archive: ZipFile) -> str:
    """Where an Excel workbook lists its sheets."""
    for usual in ("xl/workbook.xml", "xl/workbook.bin"):
        if usual in part_names(archive):
            return usual
    relations = elements(archive, "_rels/.rels", "Relationship")
    return next(r["Target"] for r in relations if r["Type"].endswith("/officeDocument")).lstrip("/")
