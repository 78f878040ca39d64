"""The page of settings and limits, from their models."""

import json
from typing import Any, get_args, get_origin

from pydantic.fields import FieldInfo

from sealamprey.inputs import limits
from sealamprey.reference.markdown import generated_from, row
from sealamprey.settings.catalog import Settings


def settings_page() -> str:
    lines = [
        "# Settings",
        "",
        generated_from("src/sealamprey/settings/"),
        "",
        "Settings go under `settings` in `config.yaml`, for all studies or for one. Write",
        "`bootstrap.replicates` as `bootstrap: {replicates: 2500}`. An unknown one is an error.",
        "",
        row("Setting", "Default", "Allowed", "Meaning"),
        row(*["---"] * 4),
    ]
    quick, full = Settings().flat("quick"), Settings().flat("full")
    for section, fields in Settings.sections().items():
        for name, field in fields.items():
            key = f"{section}.{name}"
            default = f"`{json.dumps(quick[key])}`".replace('"', "")
            default += f"; `{full[key]}` with `effort: full`" if full[key] != quick[key] else ""
            lines.append(row(f"`{key}`", default, _allowed(field), field.description or ""))
    lines += ["", "## Limits", "", "Input past a limit is refused, with exit status 2.", ""]
    lines += [row("What", "Limit"), row("---", "---")]
    lines += [row(what, f"{limit:,.0f}") for what, limit in limits.DESCRIBED.items()]
    return "\n".join(lines) + "\n"


def _allowed(field: FieldInfo) -> str:
    annotation: Any = field.annotation
    if get_origin(annotation) is not None and all(isinstance(a, str) for a in get_args(annotation)):
        return ", ".join(get_args(annotation))
    words = {
        "ge": "from {:,}",
        "gt": "above {:,}",
        "le": "to {:,}",
        "max_length": "up to {} values",
    }
    bounds = (
        (text, getattr(rule, name, None)) for rule in field.metadata for name, text in words.items()
    )
    return " ".join(text.format(bound) for text, bound in bounds if bound is not None)
