"""The program `sealamprey`."""

import gc


def main() -> None:
    # Collecting garbage among the imports, and again on leaving, would be a third of a short run.
    gc.set_threshold(200_000)
    from sealamprey.cli import app

    try:
        app(prog_name="sealamprey")
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
