"""What a status is."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Status:
    name: str
    #: For any reader, so it names no table or setting. Its first sentence can stand alone.
    meaning: str
    #: What the user can do.
    advice: str

    @property
    def brief(self) -> str:
        """The meaning's first sentence."""
        return self.meaning.split(". ")[0]
