"""Tells which laboratory a file's name, or a name inside the file, stands for."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from ptcoord.evaluation.records.inputs import Lab
from ptcoord.sheets.text import name_key, tidy

_Words = tuple[str, ...]
# Letters and digits are words apart, so that "Lab7" is "Lab 7" and no part of "Lab 70".
_WORD = re.compile(r"\d+|(?:(?!\d)[^\s_!-/:-@\[-`{-~‐-‟])+")
_SIGNED = re.compile(r"\.xml(\.p7m)+$", re.IGNORECASE)
_LONGEST_NAME = 300


def stem_of(file_name: str) -> str:
    """A file's name without its folders and its ending, composed as a keyboard would type it.

    >>> stem_of("results/Lab 1.2.csv")
    'Lab 1.2'
    >>> stem_of("Lab 1.xml.p7m")
    'Lab 1'
    """
    name = _SIGNED.sub(".xml", re.split(r"[/\\]", file_name)[-1])
    return tidy(unicodedata.normalize("NFC", name.rpartition(".")[0] or name))


class LabFinder:
    """Finds laboratories by identifier, name or code, and answers with their identifiers.

    Case, Unicode form and punctuation do not matter, since a file's name cannot hold every sign.
    """

    def __init__(self, labs: Iterable[Lab]) -> None:
        self._exact: dict[str, str] = {}
        self._by_identifier: dict[_Words, list[str]] = defaultdict(list)
        self._by_name: dict[_Words, list[str]] = defaultdict(list)
        self._by_code: dict[_Words, list[str]] = defaultdict(list)
        for lab in labs:
            self._exact[name_key(lab.lab)] = lab.lab
            for index, text in zip(self._indexes, (lab.lab, lab.name, lab.code), strict=True):
                if words := words_of(text):
                    index[words].append(lab.lab)

    @property
    def _indexes(self) -> tuple[dict[_Words, list[str]], ...]:
        return self._by_identifier, self._by_name, self._by_code

    def called(self, text: str) -> list[str]:
        """The laboratories that the whole text names.

        An identifier goes before a name, and a name before a code.
        """
        if (key := name_key(text)) in self._exact:
            return [self._exact[key]]
        words = words_of(text)
        return next((index[words] for index in self._indexes if words in index), [])

    def mentioned(self, text: str) -> list[str]:
        """The laboratories that the text names among other words, as "NPL results v2" does.

        A name within a longer one does not count. Nor does a bare number, which may be a date.
        """
        if whole := self.called(text):
            return whole
        words = words_of(text[:_LONGEST_NAME])
        found: list[str] = []
        reached = 0
        for start in range(len(words)):
            for end in range(len(words), max(start, reached), -1):
                part = words[start:end]
                labs = [lab for index in self._indexes for lab in index.get(part, ())]
                if labs and not "".join(part).isdigit():
                    found += labs
                    reached = end
                    break
        return list(dict.fromkeys(found))


def words_of(text: str) -> _Words:
    return tuple(_WORD.findall(name_key(text)))
