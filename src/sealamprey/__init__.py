"""Stock assessment of Great Lakes sea lampreys. `sealamprey.api` has the public functions."""

__version__ = "0.2.0"


def snakefile() -> str:
    """The path of the installed workflow, for another Snakefile's `module`."""
    from sealamprey.pipeline.layout import workflow_root

    return (workflow_root() / "Snakefile").as_posix()
