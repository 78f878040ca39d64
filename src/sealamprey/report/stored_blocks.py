"""Blocks as JSON, so that the Word report need not make an unchanged study's again."""

import base64
import json
from collections.abc import Iterable
from typing import Any

from sealamprey.report.blocks import Block, Heading, Paragraph, Picture, Run, Table
from sealamprey.report.grid import Grid

_KINDS = {kind.__name__: kind for kind in (Heading, Paragraph, Run, Table, Grid, Picture)}


def to_json(blocks: Iterable[Block]) -> bytes:
    return json.dumps(list(blocks), default=_plain, separators=(",", ":")).encode()


def from_json(content: bytes) -> list[Block]:
    blocks: list[Block] = json.loads(content, object_hook=_restored)
    return blocks


def _plain(value: Any) -> dict[str, Any]:
    if isinstance(value, bytes):
        return {"base64": base64.b64encode(value).decode()}
    return {"kind": type(value).__name__} | vars(value)


def _restored(fields: dict[str, Any]) -> Any:
    if "base64" in fields:
        return base64.b64decode(fields["base64"])
    return _KINDS[fields.pop("kind")](**fields)
