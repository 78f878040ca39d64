"""The HTML report: one file that needs no network, in which users' text stays text."""

import hashlib
from collections.abc import Mapping

from jinja2 import Environment, PackageLoader, StrictUndefined

from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance import Records
from sealamprey.report import content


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
_TEMPLATES.globals["anchor"] = anchor


def study_section(study: str, source: str, paths: list[str], records: Records) -> str:
    checks = layout.CHECKS.format(study=study)
    return _TEMPLATES.get_template("study.html").render(
        study=study,
        source=source,
        simulated=records.record_of(checks).simulated,
        checks=content.checks(checks, records),
        stages=content.stages(paths, records),
    )


def page(sections: Mapping[str, str], records: Records | None = None) -> str:
    """The page of these studies' rendered sections and, given the records, of the validation."""
    validation = content.table(layout.VALIDATION, records) if records else None
    return _TEMPLATES.get_template("page.html").render(sections=sections, validation=validation)
