"""Errors whose text is meant for the user."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The text says where it is, what is wrong and what to do."""


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known names nearest to `word`, or else all of them."""
    names = {name.lower(): name for name in known}
    nearest = get_close_matches(word.lower(), names, n=3)
    if nearest:
        return f"Did you mean {' or '.join(names[name] for name in nearest)}?"
    listed = ", ".join(list(names.values())[:30])
    return f"Choose from {listed}{', ...' if len(names) > 30 else '.'}"


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Puts the file or key that an error is about at the start of its text."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(str(place)):
            raise
        raise InputError(f"{place}: {error}") from None
    except RecursionError:
        raise InputError(f"{place}: its tables or lists nest too deeply. Flatten them.") from None
