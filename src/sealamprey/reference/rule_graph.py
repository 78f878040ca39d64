"""A picture of the rules, grouped by subject, with an arrow to each from those that it reads."""

from contextlib import chdir
from pathlib import PurePosixPath
from typing import Any

import pygraphviz

from sealamprey.pipeline import layout
from sealamprey.pipeline.engine.driver import load_graph

#: These come before and after every other rule, so their arrows would hide the rest.
_LEFT_OUT = ("inputs", "headlines", "report")
_TEXT = {"fontname": "Helvetica", "fontsize": 11}
_BOX = {"shape": "box", "style": "filled,rounded", "fillcolor": "white", "height": 0.3}


def rule_graph() -> pygraphviz.AGraph:
    with chdir(layout.workflow_root()):
        graph = load_graph()
    rules = [rule for rule in graph.rules if _room(rule).parts[0] not in _LEFT_OUT]

    picture = pygraphviz.AGraph(directed=True, rankdir="LR", nodesep=0.12, ranksep=0.45, **_TEXT)
    picture.node_attr.update(_BOX | _TEXT)
    picture.edge_attr.update(color="#555555", arrowsize=0.6)
    for rule in rules:
        _group(picture, _room(rule)).add_node(rule.name)
    writer = {path: rule.name for rule in rules for path in graph.plan.patterns(rule.output)}
    for rule in rules:
        read = [path for path in graph.plan.patterns(rule.input) if path in writer]
        picture.add_edges_from((writer[path], rule.name) for path in read)
    picture.tred()  # An arrow that others imply is left out.
    return picture


def _room(rule: Any) -> PurePosixPath:
    """Such as adults/traps."""
    return PurePosixPath(rule.params.step.script).relative_to("scripts").parent


def _group(picture: pygraphviz.AGraph, room: PurePosixPath) -> pygraphviz.AGraph:
    """The box of this room, inside that of its subject."""
    group = picture
    for depth, colour in zip(range(len(room.parts)), ("#eef1f4", "#d5e3f0"), strict=False):
        name = "cluster " + "/".join(room.parts[: depth + 1])
        group = group.get_subgraph(name) if name in _names(group) else group.add_subgraph(name=name)
        group.graph_attr.update(
            label=room.parts[depth], labeljust="l", style="filled", color=colour
        )
    return group


def _names(group: pygraphviz.AGraph) -> list[str]:
    return [inner.name for inner in group.subgraphs()]
