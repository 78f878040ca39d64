"""Our own CSV files: the same bytes for the same values, and safe to open in Excel."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd

# Excel runs a cell that starts so as a formula. A leading apostrophe keeps it text.
_FORMULA = re.compile(r"(?='*[=+\-@\t\r])(?![-+]?\d+\.?\d*$)")
_ESCAPE = re.compile(r"^'(?='*[=+\-@\t\r])")
# In the Commission's files only what could run is escaped, since R would keep the apostrophe.
_COULD_RUN = re.compile(r"^(?=\s*(?:=.|[+\-@].*[(|!]))", re.DOTALL)


def column_types(frame: pd.DataFrame) -> dict[str, str]:
    """Each column's type, as a provenance record keeps it."""
    kinds = {"i": "integer", "u": "integer", "f": "number", "b": "boolean"}
    return {str(name): kinds.get(column.dtype.kind, "text") for name, column in frame.items()}


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 with twelve significant digits, which hides the last bits' dependence on the CPU."""
    frame = frame.copy()
    for name, kind in column_types(frame).items():
        column = frame[name]
        if kind == "text":
            cells = list(map(str, np.where(column.notna(), column.astype(object), "")))
            safe = {cell: f"'{cell}" for cell in set(cells) if _FORMULA.match(cell)}
            frame[name] = np.array([safe.get(c, c) for c in cells] if safe else cells, object)
        elif kind == "boolean":
            frame[name] = column.map({True: "true", False: "false"})
        elif kind == "number":
            frame[name] = column.replace([np.inf, -np.inf], np.nan) + 0.0  # No negative zero.
    return frame.to_csv(index=False, float_format="%.12g", lineterminator="\n").encode()


def to_csv_for_r(cells: pd.DataFrame) -> bytes:
    """Cells that are text already, as R's `read.csv` takes them."""
    safe = cells.astype(str).apply(lambda column: column.str.replace(_COULD_RUN, "'", regex=True))
    safe = safe.reindex(columns=cells.columns).rename(columns=lambda c: _COULD_RUN.sub("'", c))
    return safe.to_csv(index=False, lineterminator="\n").encode()


def read_csv(source: str | Path | bytes, types: dict[str, str]) -> pd.DataFrame:
    """Read a table back. Missing text is "", and integers with gaps become floats."""
    content = source if isinstance(source, bytes) else Path(source).read_bytes()
    has_escapes = b"'" in content
    frame = pd.read_csv(
        io.BytesIO(content),
        dtype={
            name: float if kind in ("integer", "number") else str for name, kind in types.items()
        },
        keep_default_na=False,
        na_values={name: [""] for name, kind in types.items() if kind in ("integer", "number")},
        skip_blank_lines=False,
    )
    for name, kind in types.items():
        if kind == "text":
            text = frame[name].fillna("")
            frame[name] = text.str.replace(_ESCAPE, "", regex=True) if has_escapes else text
        elif kind == "boolean":
            known = frame[name].map({"true": True, "false": False})
            frame[name] = known.astype("boolean" if known.isna().any() else bool)
        elif kind == "integer" and frame[name].notna().all():
            frame[name] = frame[name].astype(int)
    return frame
