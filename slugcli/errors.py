"""The errors that a user can mend. Each message names the place, the value and the remedy."""


class SlugError(Exception):
    """Base of every error that slug raises on purpose."""

    status = 1


class InputError(SlugError):
    """A wrong call, or input that cannot be read."""

    status = 2


class NotDataError(InputError):
    """A file that holds no table of readings at all."""


class AnalysisError(SlugError):
    """The input was read, but it gives no result."""


class OutputError(SlugError):
    """A result could not be written."""


def quoted(text: str, width: int = 60) -> str:
    """Users' text for a message: quoted, on one line and of bounded length."""
    shown = "".join(character if character.isprintable() else " " for character in text.strip()[: width + 1])
    return f'"{shown[:width]}..."' if len(shown) > width else f'"{shown}"'
