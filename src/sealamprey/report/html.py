"""A document as one page that needs no network, in which users' text stays text."""

import base64

from jinja2 import Environment, PackageLoader, StrictUndefined

from sealamprey.report.blocks import Document

_TEMPLATES = Environment(
    loader=PackageLoader("sealamprey.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["base64"] = lambda content: base64.b64encode(content).decode()


def as_html(document: Document, to_results: str = "") -> bytes:
    """`to_results` leads from the page's folder to results/."""
    template = _TEMPLATES.get_template("page.html")
    return template.render(document=document, to_results=to_results).encode()
