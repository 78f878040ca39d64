"""Where things are: in an assessment folder, and in the installed workflow."""

from pathlib import Path

CONFIG = "config.yaml"
RESULTS = "results"
EDITED = "edited"
REVIEWS = "reviews/{study}.json"
LOGS = "logs"
SNAKEMAKE_LOG = f"{LOGS}/snakemake.log"
REPORT = "results/report.html"
WORD_REPORT = "results/report.docx"
BRIEFING = "results/briefing.html"
WORD_BRIEFING = "results/briefing.docx"
VALIDATION = "results/validation.csv"
STUDY_REPORT = "results/{study}/report.html"
LAKE_PAGES = "results/{study}/lake_pages.pdf"
WORKBOOK = "results/{study}/tables.xlsx"
CHECKS = "results/{study}/checks.csv"
#: The lakes' shores, from the workflow's folder.
OUTLINES = "resources/great_lakes/outlines.csv"

#: The kinds of derived study. One has its results in results/<study>/<kind>/<its own name>/.
SCENARIOS, RETROSPECTIVE, BRIDGE = DERIVATIONS = ("scenarios", "retrospective", "bridge")

# What can be deleted at any time without making a result stale.
CACHE = ".sealamprey"
LOCK = f"{CACHE}/lock"
REPLICATES = f"{CACHE}/replicates"
UNRECORDED = f"{CACHE}/unrecorded"


def workflow_root() -> Path:
    """The folder of the Snakefile: inside a wheel, or the checkout of an editable install."""
    package = Path(__file__).resolve().parents[1]
    packaged = package / "workflow"
    return packaged if packaged.is_dir() else package.parents[1]


def snakefile() -> Path:
    return workflow_root() / "Snakefile"


def checked(table: str) -> str:
    """A study's input table, once it has been read and checked."""
    return f"results/{{study}}/inputs/{table}.csv"


def as_written(table: str) -> str:
    """The rows of a table's files in the Commission's layouts, with every cell that they hold."""
    return f"results/{{study}}/as_written/{table}.csv"


def commission(name: str) -> str:
    """A file in the Commission's layout."""
    return f"results/{{study}}/commission/{name}"


def for_crews(name: str) -> str:
    """A file for a GIS or a boat's plotter."""
    return f"results/{{study}}/maps/{name}"


def raw(table: str) -> str:
    """A raw file, or a table of the truth, that a simulator writes."""
    return f"results/{{study}}/raw/{table}.csv"


def table(name: str) -> str:
    """A table of results."""
    return f"results/{{study}}/tables/{name}.csv"


def figure(name: str) -> list[str]:
    """A figure: its PNG, its SVG and the numbers that it plots."""
    return [f"results/{{study}}/figures/{name}.{suffix}" for suffix in ("png", "svg", "csv")]


def results(*names: str) -> dict[str, str | list[str]]:
    """A rule's outputs for these results: the table of each under its name, and its figure."""
    tables: dict[str, str | list[str]] = {name: table(name) for name in names}
    return tables | {f"{name}_figure": figure(name) for name in names}


def fitted(name: str) -> str:
    """What a fit passes on to later steps, such as its draws. The report does not show it."""
    return f"results/{{study}}/fits/{name}.csv"


def shard(name: str) -> str:
    """One job's share of a set of replicates."""
    return f"{REPLICATES}/{{study}}/{name}/{{shard}}.bin"


def record_path(step: str, study: str | None) -> str:
    """The provenance record of a step."""
    return (
        f"{RESULTS}/{study}/provenance/{step}.json"
        if study
        else f"{RESULTS}/provenance/{step}.json"
    )


def result_names(typed: str | Path, start: Path) -> list[str]:
    """What a typed path may mean: from the assessment folder, from `start`, or from results/."""
    path = Path(str(typed).replace("\\", "/"))
    folder = Path(RESULTS).resolve()
    meant = (whole.resolve() for whole in (path, start / path, Path(RESULTS, path)))
    inside = [Path(RESULTS, p.relative_to(folder)) for p in meant if p.is_relative_to(folder)]
    # As typed too, since Windows resolves a path to the letter case that it has on the disk.
    return [name.as_posix() for name in (*inside, path)]


def kind_of(path: str) -> str:
    """The folder that says what a study's file is, such as tables, figures or inputs."""
    parts = path.split("/")
    return parts[-2] if parts[0] == RESULTS and "/".join(parts[1:-2]) == study_in(path) else ""


def study_in(path: str) -> str:
    """The study, derived or not, in whose folder a result lies. Otherwise no study's name."""
    parts = path.split("/")
    is_derived = len(parts) > 4 and parts[2] in DERIVATIONS
    return "/".join(parts[1 : 4 if is_derived else 2]) or "/"


def base_of(study: str) -> str:
    return study.partition("/")[0]


def derivation_of(study: str | None) -> str:
    """The kind of a derived study. Empty for any other."""
    return [*(study or "").split("/"), ""][1]
