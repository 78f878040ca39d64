"""The HTML report: one file that needs no network, in which users' text stays text."""

import base64
import hashlib
from collections.abc import Mapping

from jinja2 import Environment, PackageLoader, StrictUndefined

from sealamprey.report import content
from sealamprey.report.blocks import Briefing, from_markdown
from sealamprey.report.content import ReportedStudy, SavedResult

#: A larger table is not carried in the page; the page gives its path.
LARGEST_DOWNLOAD = 250_000


def anchor(*names: str) -> str:
    """An id for the page, whatever characters the names hold."""
    return "s" + hashlib.sha256("/".join(names).encode()).hexdigest()[:10]


_TEMPLATES = Environment(
    loader=PackageLoader("sealamprey.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals |= {"anchor": anchor, "largest_download": LARGEST_DOWNLOAD}
_TEMPLATES.filters["markdown"] = from_markdown
_TEMPLATES.filters["base64"] = lambda content: base64.b64encode(content).decode()


def briefing_page(briefing: Briefing) -> str:
    return _TEMPLATES.get_template("briefing.html").render(briefing=briefing)


def section(study: ReportedStudy) -> str:
    return _TEMPLATES.get_template("study.html").render(study=study)


def page(
    studies: list[ReportedStudy],
    sections: Mapping[str, str],
    validation: SavedResult | None = None,
    title: str = "",
    notes: str = "",
    *,
    is_full_report: bool = False,
) -> str:
    """The summary, these studies' rendered sections, and any validation."""
    script = _TEMPLATES.get_template("sort.js").render()
    return _TEMPLATES.get_template("page.html").render(
        title=title or content.DEFAULT_TITLE,
        notes=notes,
        studies=studies,
        summaries=content.real_first(studies),
        sections=sections,
        validation=validation,
        is_full_report=is_full_report,
        papers=content.by_author(validation) if validation else None,
        script=script,
        script_hash=hashlib.sha256(script.encode()).digest(),
    )
