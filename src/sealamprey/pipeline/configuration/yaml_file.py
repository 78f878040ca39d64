"""Read a YAML file within limits, and remember the line of every key."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import yaml

from sealamprey.inputs import limits
from sealamprey.inputs.files.encoding import decode
from sealamprey.pipeline.errors import InputFault

Location = tuple[str | int, ...]
#: Windows' "Copy as path" gives double quotes, in which YAML would read \n or \t as a control code.
_QUOTED_FILE = re.compile(r'"([^"\n]*\.[A-Za-z]\w{0,6})"')
#: The escapes that a program writes into a file's name.
_MEANT_ESCAPE = re.compile(r"\\(\\|/|x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})")
_NO_PAIR = "this is not a `name: value` pair. Put a colon and a space after the name."
#: A whole entry such as budget_usd:500000, which is no path such as C:\data.
_TIGHT_COLON = re.compile(r"[a-z_]{2,}:[^\s/\\].*", re.S)
_THOUSANDS = re.compile(r"(?<![\w.])\d{1,3},(\d{3})(?![\w.])")


def without_empty_keys(value: Any) -> Any:
    """A key with nothing after it, as a template leaves, is a key not given."""
    if isinstance(value, dict):
        return {key: without_empty_keys(own) for key, own in value.items() if own is not None}
    return list(map(without_empty_keys, value)) if isinstance(value, list) else value


@dataclass
class YamlDocument:
    """A file's values, and the line and column at which each one's key stands."""

    name: str
    value: Any = None
    marks: dict[Location, yaml.Mark] = field(default_factory=dict)

    def place(self, location: Location) -> str:
        """The nearest place in the file to a path of keys."""
        while location and location not in self.marks:
            location = location[:-1]
        return self.at(self.marks.get(location))

    def at(self, mark: yaml.Mark | None) -> str:
        return f"{self.name}, line {mark.line + 1}, column {mark.column + 1}" if mark else self.name


class _Loader(yaml.SafeLoader):
    """Refuses deep nesting early, and reads 1e6 as a number and "C:\\data\\new.csv" as a path."""

    depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.depth += 1
        if self.depth > limits.CONFIG_DEPTH:
            raise _too_deep(self.get_mark())
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node

    def scan_flow_scalar(self, style: str) -> yaml.ScalarToken:
        quoted = _QUOTED_FILE.match(self.buffer, self.pointer)
        if not quoted or "\\" not in _MEANT_ESCAPE.sub("", quoted[1]):
            return super().scan_flow_scalar(style)
        start = self.get_mark()
        self.forward(len(quoted[0]))
        return yaml.ScalarToken(quoted[1], False, start, self.get_mark(), style)


_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^\d+(\.\d*)?[eE][-+]?\d+$"), list("0123456789")
)


def read_yaml(path: Path) -> YamlDocument:
    with path.open("rb") as file:
        return yaml_of(file, path.name)


def yaml_of(file: IO[bytes], name: str) -> YamlDocument:
    """Keys stay text as they were typed, and a repeated key is a fault."""
    document, content = YamlDocument(name), file.read(limits.CONFIG_BYTES + 1)
    if len(content) > limits.CONFIG_BYTES:
        raise InputFault(f"{name}: larger than the limit of {limits.CONFIG_BYTES:,} bytes.")
    try:
        text = decode(content)
        loader = _Loader(text)
        root = loader.get_single_node()
        document.value = _Builder(loader, text, document).build(root, ()) if root else {}
    except yaml.MarkedYAMLError as error:
        if "expected ':'" in str(error.problem):  # Found only once the next line is read.
            raise InputFault(f"{document.at(error.context_mark)}: {_NO_PAIR}") from None
        hint = ""
        if "escape" in str(error.problem):
            hint = " Write a Windows path with / or in single quotes."
        elif "'\\t'" in str(error.problem):
            hint = " Indent with spaces, not tabs."
        raise InputFault(f"{document.at(error.problem_mark)}: {error.problem}.{hint}") from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputFault(f"{name}: not readable as text ({error}).") from None
    return document


def _fault(problem: str, mark: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=mark)


def _too_deep(mark: Any) -> yaml.MarkedYAMLError:
    return _fault(f"nested deeper than the limit of {limits.CONFIG_DEPTH} levels", mark)


def _is_cell(location: Location) -> bool:
    """Whether a value is a header or cell of a field file, so that 1.030 and No stay text."""
    keys = _within_a_study(location)
    return len(keys) == 4 and keys[0] == "inputs" and keys[2] in ("columns", "values", "where")


def _is_corrected_cell(location: Location) -> bool:
    keys = _within_a_study(location)
    return len(keys) == 3 and keys[0] == "corrections" and keys[1] in ("where", "set")


def _within_a_study(location: Location) -> list[str]:
    """The keys below a study's name, or below a scenario's."""
    keys = [part for part in location if isinstance(part, str)]
    return [] if keys[:1] != ["studies"] else keys[4:] if keys[2:3] == ["scenarios"] else keys[2:]


@dataclass
class _Builder:
    """Turns nodes into values, counting them so that aliases cannot multiply without end."""

    loader: _Loader
    text: str
    document: YamlDocument
    values: int = 0

    def build(self, node: yaml.Node, location: Location, depth: int = 0) -> Any:
        self.values += 1
        if self.values > limits.CONFIG_VALUES:
            raise _fault(f"more than the limit of {limits.CONFIG_VALUES:,} values", node.start_mark)
        if depth > limits.CONFIG_DEPTH:
            raise _too_deep(node.start_mark)
        self.document.marks.setdefault(location, node.start_mark)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, location, depth + 1)
        if isinstance(node, yaml.SequenceNode):
            self._refuse_thousands(node)
            return [
                self.build(item, (*location, i), depth + 1) for i, item in enumerate(node.value)
            ]
        if node.tag.endswith(":null") and (_is_cell(location) or _is_corrected_cell(location)):
            return ""
        if _is_cell(location):
            return node.value
        if node.tag.endswith(":timestamp") or re.fullmatch(r"0\d+", node.value):
            return node.value  # A date, or a code such as 007 that YAML would read as octal.
        try:
            value = self.loader.construct_object(node)
        except (ValueError, KeyError):
            raise _fault(f"{node.value[:40]!r} is not a readable value", node.start_mark) from None
        return int(value) if isinstance(value, float) and value.is_integer() else value

    def _mapping(self, node: yaml.MappingNode, location: Location, depth: int) -> dict[str, Any]:
        inherited: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise _fault("a key must be plain text", key.start_mark)
            if key.tag.endswith(":merge"):
                for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(source, yaml.MappingNode):
                        raise _fault("<< takes a set of keys", key.start_mark)
                    inherited = self.build(source, location, depth) | inherited
            elif key.value in own:
                raise _fault(f"{key.value!r} is given twice; keep one", key.start_mark)
            else:
                self._require_colon(key, value)
                self._refuse_tight_colon(key, value)
                self.document.marks[(*location, key.value)] = key.start_mark
                own[key.value] = self.build(value, (*location, key.value), depth)
        return inherited | own

    def _require_colon(self, key: yaml.ScalarNode, value: yaml.Node) -> None:
        """YAML reads the 000 of {target: 6,000}, and {year:2024}, as keys without values."""
        if ":" in self.text[key.end_mark.index : value.start_mark.index] or value.value:
            return
        remedy = (
            "Put a space after the colon"
            if ":" in key.value
            else "Within braces a comma ends a value: write 6000 or 8.5, put a list in [ ], "
            "and put text that has a comma in quotes"
        )
        raise _fault(f"{key.value[:40]!r} is not a `name: value` pair. {remedy}", key.start_mark)

    def _refuse_tight_colon(self, key: yaml.ScalarNode, value: yaml.Node) -> None:
        """On a line below its section, budget_usd:500000 would be that section's text."""
        is_plain = isinstance(value, yaml.ScalarNode) and not value.style
        is_below = value.start_mark.line > key.start_mark.line
        if is_plain and is_below and _TIGHT_COLON.fullmatch(value.value):
            raise _fault(_NO_PAIR.removesuffix("."), value.start_mark)

    def _refuse_thousands(self, node: yaml.SequenceNode) -> None:
        """[250,500, 1,250,500] would be five numbers. [100,200,300], without spaces, is three."""
        if not all(isinstance(item, yaml.ScalarNode) and not item.style for item in node.value):
            return
        typed = self.text[node.start_mark.index : node.end_mark.index] * bool(node.flow_style)
        for found in _THOUSANDS.finditer(typed):
            if ", " in typed or found[1] == "000":
                remedy = "Write numbers without commas, and put a space after each comma of a list"
                raise _fault(f"{found[0]} may be one number or two. {remedy}", node.start_mark)
