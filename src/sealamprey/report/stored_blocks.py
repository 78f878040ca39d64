"""Blocks as JSON, so that a document need not make an unchanged study's again."""

import base64
import json
from collections.abc import Iterable
from typing import Any

from sealamprey.report.blocks import Heading, Paragraph, Picture, Table, TextRun
from sealamprey.report.grid import Grid

_KINDS = (Heading, Paragraph, TextRun, Table, Grid, Picture)


def to_json(blocks: Iterable[object]) -> bytes:
    return json.dumps(list(blocks), default=_plain, separators=(",", ":")).encode()


def from_json(content: bytes, *holders: type) -> list[Any]:
    """`holders` are any other dataclasses that were stored, with blocks in them."""
    kinds = {kind.__name__: kind for kind in (*_KINDS, *holders)}

    def restored(fields: dict[str, Any]) -> Any:
        if "base64" in fields:
            return base64.b64decode(fields["base64"])
        return kinds[fields.pop("kind")](**fields) if "kind" in fields else fields

    blocks: list[Any] = json.loads(content, object_hook=restored)
    return blocks


def _plain(value: Any) -> dict[str, Any]:
    if isinstance(value, bytes):
        return {"base64": base64.b64encode(value).decode()}
    return {"kind": type(value).__name__} | vars(value)
