"""All result tables, gathered from the modules that declare them."""

from collections.abc import Iterable
from dataclasses import dataclass
from types import ModuleType

from sealamprey.results import headlines, tributaries, what_if, wounding
from sealamprey.results.adults import bayesian, design, index, lake
from sealamprey.results.adults import status as lake_status
from sealamprey.results.adults import traps as adult_traps
from sealamprey.results.declaration import Result
from sealamprey.results.larvae import model, planning, surface, survey
from sealamprey.results.recruitment import compensation, ricker
from sealamprey.results.telemetry import detections, passage, routes
from sealamprey.results.telemetry import traps as telemetry_traps


@dataclass(frozen=True)
class CatalogPart:
    """One part of a subject, such as adults/index."""

    path: str
    title: str
    methods_page: str
    #: What holds for all its tables.
    note: str
    results: list[Result]

    @classmethod
    def of(cls, module: ModuleType) -> "CatalogPart":
        return cls(
            module.__name__.removeprefix("sealamprey.results.").replace(".", "/"),
            (module.__doc__ or "").removesuffix("."),
            module.METHODS_PAGE,
            getattr(module, "NOTE", ""),
            [value for value in vars(module).values() if isinstance(value, Result)],
        )


PARTS = [
    CatalogPart.of(module)
    for module in (
        headlines,
        what_if,
        *(adult_traps, index, lake_status, lake, bayesian, design),
        *(survey, surface, model, planning),
        tributaries,
        *(ricker, compensation),
        *(detections, passage, telemetry_traps, routes),
        wounding,
    )
]
RESULTS = {result.name: result for part in PARTS for result in part.results}


def undeclared(name: str, columns: Iterable[str]) -> list[str]:
    """How a table departs from its declaration."""
    if name not in RESULTS:
        return [f"{name} is not declared"]
    declared, found = RESULTS[name].columns, set(columns) - {"simulated"}
    prefixes = tuple(column.name for column in declared.values() if column.prefix)
    found = {name for name in found if not name.startswith(prefixes)}
    needed = {column.name for column in declared.values() if not (column.optional or column.prefix)}
    return [
        *(f"{name} has the undeclared column {c}" for c in sorted(found - set(declared))),
        *(f"{name} lacks the column {c}" for c in sorted(needed - found)),
    ]
