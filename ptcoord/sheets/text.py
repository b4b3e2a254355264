"""Names compared as people mean them, and quoted back in messages."""

import difflib
import unicodedata
from collections.abc import Iterable

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_LONGEST_QUOTE = 60
_LONGEST_LIST = 20


def tidy(name: str) -> str:
    """Without stray spaces and invisible characters."""
    return " ".join(name.translate(_INVISIBLE).split())


def name_key(name: str) -> str:
    """Equal for two spellings of one name.

    >>> name_key(" Lab  1") == name_key("LAB 1")
    True
    """
    return tidy(unicodedata.normalize("NFKC", name)).casefold()


def quoted(text: str) -> str:
    text = "".join(char if char.isprintable() else "?" for char in tidy(text[:1000]))
    return f"“{text[:_LONGEST_QUOTE]}…”" if len(text) > _LONGEST_QUOTE else f"“{text}”"


def listed(names: Iterable[str]) -> str:
    names = list(names)
    return ", ".join(names[:_LONGEST_LIST]) + (", …" if len(names) > _LONGEST_LIST else "")


def misspelling_of(word: str, names: Iterable[str]) -> str:
    """The name that `word` is a slip away from, or ""."""
    by_key = {name_key(name): name for name in names}
    close = difflib.get_close_matches(name_key(word[:100]), by_key, n=1, cutoff=0.85)
    return by_key[close[0]] if close else ""
