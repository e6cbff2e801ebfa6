"""Putting names into sentences."""

from collections.abc import Iterable


def listed(names: Iterable[str], joint: str = "and", most: int = 12) -> str:
    """Such as "a, b and c". A list of over `most` names ends with how many more there are."""
    words = list(names)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else "".join(words)


def lower_first(label: str) -> str:
    """A label as it reads inside a sentence. An opening abbreviation stays as it is."""
    opens_with_a_word = label[1:2].islower() and label[:3] == label[:3].capitalize()
    return label[:1].lower() + label[1:] if opens_with_a_word else label
