"""Stock assessment of Great Lakes sea lampreys. `sealamprey.api` has the public functions."""


def snakefile() -> str:
    """The path of the installed workflow, for another Snakefile's `module`."""
    from sealamprey.pipeline.layout import workflow_root

    return (workflow_root() / "Snakefile").as_posix()
