"""Any file of a study, as sheets of cells."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

import duckdb

from sealamprey.inputs import limits
from sealamprey.inputs.files import archives
from sealamprey.inputs.files.sheet import Sheet, Unreadable, past_limit
from sealamprey.inputs.files.text_files import read_text
from sealamprey.inputs.files.workbooks.reader import read_workbook, workbook_kind
from sealamprey.inputs.options import InputFile

SUFFIXES = (".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")
_DATABASE: dict[str, Any] = {
    "memory_limit": "1GB",
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}


@dataclass
class Files:
    """A study's files, each opened once. Their sheets last as long as `opened` does."""

    #: The file behind each cited name.
    paths: Mapping[str, Path]
    database: duckdb.DuckDBPyConnection
    _scratch: Path
    _numbers: Iterator[int] = field(default_factory=count)
    _sheets: dict[tuple[str, str], list[Sheet]] = field(default_factory=dict)

    def free_name(self) -> Path:
        return self._scratch / str(next(self._numbers))

    @contextmanager
    def reading(self, file: InputFile, most_bytes: int) -> Iterator[Path]:
        path = self.paths[file.path]
        try:
            if not path.is_file():
                cause = "not a file" if path.exists() else "there is no such file"
                raise Unreadable(f"{cause} ({path})", _where_to_look(path))
            if path.stat().st_size > most_bytes:
                raise past_limit("the file is", most_bytes, "bytes")
            yield path
        except OSError as error:
            raise Unreadable(f"cannot be opened: {error.strerror}", "Check the path.") from None

    def sheets(self, file: InputFile, most_bytes: int = limits.FILE_BYTES) -> list[Sheet]:
        """A workbook's sheets, an archive's files, or text as each delimiter splits it."""
        if (key := (file.path, file.encoding)) not in self._sheets:
            with self.reading(file, most_bytes) as path:
                packed = archives.starts_with(path, archives.ZIP, archives.GZIP)
                self._sheets[key] = (
                    self._of_archive(path, file.encoding, most_bytes)
                    if packed and not workbook_kind(path)
                    else self._of_file(path, file.encoding)
                )
        return self._sheets[key]

    def _of_file(self, path: Path, encoding: str) -> list[Sheet]:
        if kind := workbook_kind(path):
            return read_workbook(path, kind)
        return read_text(path, encoding, self.database, self.free_name())

    def _of_archive(self, path: Path, encoding: str, most_bytes: int) -> list[Sheet]:
        if not (parts := archives.unpack(path, SUFFIXES, self.free_name(), most_bytes)):
            remedy = f"Zip a file that ends in one of {', '.join(SUFFIXES)}."
            raise Unreadable("the archive holds no table", remedy)
        sheets = []
        for name, part in parts.items():
            for sheet in self._of_file(part, encoding):
                whole = "/".join(filter(None, [name, sheet.name]))
                alone = len(parts) == 1 and sheet.name
                sheets.append(replace(sheet, name=sheet.name if alone else whole))
        return sheets


@contextmanager
def opened(paths: Mapping[str, str | Path]) -> Iterator[Files]:
    with tempfile.TemporaryDirectory() as scratch:
        cores = {"threads": os.environ[limits.CORES]} if limits.CORES in os.environ else {}
        with duckdb.connect(config=_DATABASE | cores | {"temp_directory": scratch}) as database:
            database.execute("SET enable_progress_bar = false")
            yield Files({name: Path(path) for name, path in paths.items()}, database, Path(scratch))


def short_name(sheet: Sheet) -> str:
    """A file in an archive also goes by its name without its folder and its ending."""
    return PurePosixPath(sheet.name).stem if sheet.delimiter else sheet.name.rpartition("/")[2]


def _where_to_look(path: Path) -> str:
    if '"' in str(path):
        return "The quotes were taken as part of its name. Keep only one pair."
    if PureWindowsPath(path).drive:
        return "Check that this drive or network folder is connected to this computer."
    return "Paths start from the folder of config.yaml."
