"""`python -m sealamprey.reference docs` rewrites the generated files of that folder."""

import sys
from pathlib import Path

from sealamprey.reference.pages import PAGES
from sealamprey.reference.rule_graph import rule_graph

folder = Path(sys.argv[1])
for name, page in PAGES.items():
    (folder / name).write_text(page(), encoding="utf-8", newline="\n")
rule_graph().draw(folder / "rule_graph.svg", prog="dot")
