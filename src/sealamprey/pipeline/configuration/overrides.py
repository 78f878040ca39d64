"""The configuration as Snakemake was given it: config.yaml, and whatever is laid over that."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sealamprey.pipeline import layout
from sealamprey.pipeline.configuration.config import Config, config_of, load_config
from sealamprey.pipeline.configuration.yaml_file import YamlDocument, read_yaml
from sealamprey.pipeline.errors import InputFault
from sealamprey.settings.catalog import merged


def snakemake_config(workflow: Any, given: Mapping[str, Any], folder: Path) -> Config:
    """`given` is Snakemake's `config`. A module's stands alone, as in any workflow."""
    if not given:
        return load_config(folder)
    if not workflow.modifier.is_main_snakefile():
        return config_of(YamlDocument("the module's config", dict(given)), folder)

    options = workflow.config_settings
    paths = [Path(path) for path in options.configfiles]
    if (folder / layout.CONFIG).is_file() and not options.replace_workflow_config:
        paths.insert(0, folder / layout.CONFIG)
    # Our own reader keeps a code such as 1.030 as it was typed, which Snakemake's does not.
    layers = [read_yaml(path) for path in paths]
    if options.config:
        layers.append(YamlDocument("--config", _with_numbers(dict(options.config))))
    value: dict[str, Any] = {}
    for layer in layers:
        if not isinstance(layer.value, dict):
            raise InputFault(f"{layer.name}: should hold `name: value` lines")
        value = merged(value, layer.value)
    return config_of(YamlDocument(" with ".join(layer.name for layer in layers), value), folder)


def _with_numbers(value: Any) -> Any:
    """Inside braces, --config leaves whole numbers as text."""
    if isinstance(value, dict):
        return {key: _with_numbers(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_with_numbers(inner) for inner in value]
    return int(value) if isinstance(value, str) and re.fullmatch(r"0|[1-9]\d*", value) else value
