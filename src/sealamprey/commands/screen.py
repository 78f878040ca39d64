"""What the commands print. Users' text is never taken as markup or as a terminal's codes."""

import sys

UP_TO_DATE = "Nothing to do: every result is up to date."


def say(text: str = "", *, error: bool = False) -> None:
    clean = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    print(clean, file=sys.stderr if error else sys.stdout)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
