"""How a file was made, back to the raw files: the tree behind `trace` and the report."""

import json
from collections.abc import Iterator
from typing import Any

from sealamprey.inputs.options import Correction
from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance.records import Records

Node = dict[str, Any]
_APART = ("files", "corrections", "notes")


def lineage(path: str, records: Records, sha256: str | None = None) -> Node:
    """The tree of a result. A file that is reached twice has its inputs listed the first time."""
    return _node(path, sha256, records, set())


def _node(path: str, used: str | None, records: Records, seen: set[str]) -> Node:
    record = records.maker(path)
    if record is None:
        return {"file": path, "sha256": used, "raw": not path.startswith("results/"), "inputs": []}
    output = record.outputs[path]
    node: Node = {"file": path, "sha256": used or output.sha256, "raw": False, "step": record.step}
    if used and used != output.sha256:
        return node | {"rebuilt_since": True, "inputs": []}
    if path in seen:
        return node | {"listed_above": True, "inputs": []}
    seen.add(path)
    names = output.read_from or [name for name in record.inputs if name not in records.by_path]
    settings = {name: value for name, value in record.settings.items() if name != "inputs"}
    if output.read_from:
        table = path.rpartition("/")[2].removesuffix(".csv")
        settings = {"files": files} if (files := record.settings["inputs"].get(table)) else {}
        if made := [c for c in record.settings.get("corrections", ()) if c["table"] == table]:
            settings["corrections"] = made
    return node | {
        "title": output.title,
        "source": output.source,
        "simulated": record.simulated,
        "script": record.script,
        "settings": settings,
        "seed": record.seed,
        "code": record.code,
        "packages": record.packages,
        "made_with": record.made_with,
        "inputs": [_node(name, record.inputs[name], records, seen) for name in names],
    }


def raw_files(node: Node) -> list[str]:
    """The files at the ends of a tree, each once."""
    own = [node["file"]] if node["raw"] or layout.kind_of(node["file"]) == "raw" else []
    return list(dict.fromkeys([*own, *(f for child in node["inputs"] for f in raw_files(child))]))


def hashes_read(node: Node) -> dict[str, str]:
    """The SHA-256 that each file behind a result had when it was read."""
    found: dict[str, str] = {}
    for child in node["inputs"]:
        found |= {child["file"]: child["sha256"]} | hashes_read(child)
    return found


def checked_inputs(node: Node) -> Iterator[str]:
    """The names of the input tables in a tree."""
    if layout.kind_of(node["file"]) == "inputs":
        yield node["file"].rpartition("/")[2].removesuffix(".csv")
    for child in node["inputs"]:
        yield from checked_inputs(child)


def facts(node: Node) -> Iterator[str]:
    """What there is to say about one node, a line each."""
    yield f"sha256 {node['sha256']}"
    if node["raw"]:
        yield "raw file"
    elif node.get("listed_above"):
        yield "as above"
    elif node.get("rebuilt_since"):
        yield "has been rebuilt with other bytes since it was used here"
    elif "script" not in node:
        yield "has no provenance record"
    else:
        yield f"step {node['step']}: {node['script']} (sha256 {node['code'][node['script']][:12]})"
        if node["source"]:
            yield f"method: {node['source']}"
        settings = [
            f"{name} = {_as_configured(value)}"
            for name, value in node["settings"].items()
            if name not in _APART and value not in ("", None, {}, [])
        ]
        if node["settings"].get("notes"):
            yield "with your notes, whose text is in the provenance record"
        for entry in node["settings"].get("corrections", ()):
            yield f"correction: {Correction(**entry).in_words} ({entry['reason']})"
        if settings:
            yield f"settings: {', '.join(settings)}"
        if node["seed"] is not None:
            yield f"seed: {node['seed']}"


def _as_configured(value: Any) -> str:
    """JSON is also YAML, so this can be copied into config.yaml."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def as_text(node: Node, lead: str = "", indent: str = "") -> Iterator[str]:
    yield f"{lead}{node['file']}"
    yield from (f"{indent}{'│' if node['inputs'] else ' '} {fact}" for fact in facts(node))
    for position, child in enumerate(node["inputs"], start=1):
        last = position == len(node["inputs"])
        yield from as_text(
            child, f"{indent}{'└─' if last else '├─'} ", f"{indent}{'  ' if last else '│ '} "
        )
