"""The command line. Each command imports its work only when it runs, so --help is quick."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from sealamprey import __version__
from sealamprey.pipeline.errors import InputFault, StepFailed

app = typer.Typer(
    help="Sea lamprey stock assessment, from raw field files to estimates, figures and a report."
    "\n\nExit status: 0 done; 1 a step or a verification failed; "
    "2 the input or configuration is at fault.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Directory = Annotated[
    Path,
    typer.Option("--directory", "-d", metavar="DIR", help="The folder that holds config.yaml."),
]


@contextmanager
def _working_in(directory: Path) -> Iterator[None]:
    """Enter the assessment folder, and turn failures into a message and an exit status."""
    start = Path.cwd()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # Windows would write a file or a pipe in a code page that lacks many letters.
            encoding = "utf-8" if sys.platform == "win32" else None
            stream.reconfigure(encoding=encoding, errors="replace", line_buffering=True)
    try:
        if not directory.is_dir():
            raise InputFault(f"There is no folder {directory}.")
        os.chdir(directory)
        yield
    except StepFailed as failure:
        typer.echo(failure, err=True)
        raise typer.Exit(failure.exit_status) from None
    except KeyboardInterrupt:
        typer.echo(
            "Stopped. Finished steps are kept, and the next run goes on from there.", err=True
        )
        raise typer.Exit(130) from None
    except OSError as error:
        if error.errno == errno.EPIPE:
            raise
        typer.echo(
            f"{error.filename or directory.name or 'This folder'}: {error.strerror}.", err=True
        )
        raise typer.Exit(1) from None
    finally:
        os.chdir(start)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"sealamprey {__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None: ...


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to start.")],
    example: Annotated[
        bool, typer.Option("--example", help="The default studies, ready to run.")
    ] = False,
    source: Annotated[
        Path | None,
        typer.Option(
            "--from", metavar="FOLDER", help="List the files of this folder that it knows."
        ),
    ] = None,
) -> None:
    """Start an assessment folder: a short config.yaml, and a template for each input table."""
    from sealamprey.commands.init import init

    with _working_in(Path()):
        init(folder, example=example, source=source)


@app.command()
def check(
    directory: Directory = Path(),
    everything: Annotated[
        bool, typer.Option("--all", help="List the warnings of earlier years too.")
    ] = False,
    more: Annotated[
        bool, typer.Option("--more", help="List the tables that would allow more results.")
    ] = False,
) -> None:
    """Read and check every input. List the problems, and the results that the inputs allow."""
    from sealamprey.commands.check import check

    with _working_in(directory):
        check(everything=everything, more=more)


@app.command(context_settings={"ignore_unknown_options": True})
def run(
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[TARGET]... [-- SNAKEMAKE_OPTION...]",
            help="`briefing`, a study's name, or a result's name or path; none means everything. "
            "Options after them go to Snakemake, as in: -- --executor lsf --jobs 20",
        ),
    ] = None,
    directory: Directory = Path(),
    cores: Annotated[
        str | None,
        typer.Option(
            "--cores",
            "-c",
            metavar="N",
            help="Cores to use on this machine. The default is `all`, or 2 with a cluster.",
        ),
    ] = None,
    profile: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="`slurm`, or a Snakemake profile of your own."),
    ] = None,
    account: Annotated[str | None, typer.Option(metavar="NAME", help="The Slurm account.")] = None,
    partition: Annotated[
        str | None, typer.Option(metavar="NAME", help="The Slurm partition.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", "-n", help="Say what would be rebuilt, and why.")
    ] = False,
) -> None:
    """Build what is out of date."""
    start = Path.cwd()
    with _working_in(directory):
        from sealamprey.commands.request import Request
        from sealamprey.commands.run import run

        run(Request(targets or [], start, cores, profile, account, partition, dry_run))


@app.command()
def trace(
    file: Annotated[Path, typer.Argument(help="A figure or table under results/.")],
    directory: Directory = Path(),
    as_json: Annotated[bool, typer.Option("--json", help="Print the tree as JSON.")] = False,
) -> None:
    """Show how a figure or table was made, back to the raw files."""
    from sealamprey.commands.trace import trace

    start = Path.cwd()
    with _working_in(directory):
        trace(file, start, as_json=as_json)


@app.command()
def verify(directory: Directory = Path()) -> None:
    """Check every result against its recorded inputs, code and bytes."""
    from sealamprey.commands.verify import verify

    with _working_in(directory):
        verify()


@app.command()
def diff(
    old: Annotated[Path, typer.Argument(help="The earlier results folder.")],
    new: Annotated[Path, typer.Argument(help="The later one.")],
    directory: Directory = Path(),
    everything: Annotated[
        bool, typer.Option("--all", help="List every row, not the first ten.")
    ] = False,
) -> None:
    """Compare two results folders: what changed for a manager, which estimates moved, and why."""
    from sealamprey.commands.diff import diff

    start = Path.cwd()
    with _working_in(directory):
        diff(old, new, start, everything=everything)


@app.command()
def export(
    file: Annotated[Path, typer.Argument(metavar="FILE.zip", help="The archive to write.")],
    directory: Directory = Path(),
) -> None:
    """Write inputs, settings, results and provenance as one RO-Crate."""
    from sealamprey.commands.export import export

    archive = file.absolute()
    with _working_in(directory):
        export(archive)
