"""What the name of a file in results/ says: whose it is, and which part of their results."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ptcoord.evaluation.records.inputs import ComparisonInputs
from ptcoord.folder.lab_files.owners import LabFinder, words_of
from ptcoord.sheets.text import name_key

_GAP = re.compile(r"[\s_,(\[–—-]+")
_DASH = re.compile(r" [-–—] ")
_MARKED = re.compile(r" [-–—] |[\W_]+loop[\W_]", re.IGNORECASE)
_NUMBER = re.compile(r"(?:v ?)?\d+")
_VERSION = re.compile(
    r"(?:(?:corrected|correction|revised|amended|updated?|final|draft|new|old|copy|results?)"
    r"(?: \d\d?)?|(?:v|ver|version|rev|revision|part) \d+|20\d\d ?[01]\d ?[0-3]\d)(?: |$)"
)
_DOWNLOAD = re.compile(r"\(\d+\)$")  # as a browser numbers a second copy
_ANY_LAB = re.compile(r"lab|labor|laboratory|participant")


@dataclass(frozen=True)
class FileScope:
    """What a file's name says after its laboratory's."""

    measurand: str = ""
    loop: str = ""


class FileNames:
    """Takes names such as "Lab A - mass" apart."""

    def __init__(self, inputs: ComparisonInputs, loops: Iterable[str] = ()) -> None:
        self._parts: dict[str, FileScope] = {}
        for each in (*(artefact.loop for artefact in inputs.artefacts), *loops):
            self._parts |= {
                _key(text): FileScope(loop=each) for text in (each, f"loop {each}") if each
            }
        by_name = Counter(_key(each.name) for each in inputs.artefacts)
        for artefact in inputs.artefacts:
            key = _key(artefact.name)
            self._parts[key] = FileScope(loop=artefact.loop if by_name[key] == 1 else "")
        # "Cr(III)" and "Cr III" cannot be told apart by a file's name, so it gives neither.
        by_name = Counter(_key(each.name) for each in inputs.measurands)
        for measurand in inputs.measurands:
            key = _key(measurand.name)
            loop = self._parts.get(key, FileScope()).loop
            self._parts[key] = FileScope(measurand.name if by_name[key] == 1 else "", loop)
        self._longest_first = sorted(filter(None, self._parts), key=len, reverse=True)

    def split(self, stem: str, finder: LabFinder) -> tuple[list[str], FileScope]:
        """The laboratories that a name begins with, and what the rest says.

        The rest must follow a dash or be understood, since "NML Asia" need not be NML's.
        """
        if labs := finder.called(stem):
            return labs, FileScope()
        for head, rest in _splits(stem):
            if labs := finder.called(head):
                part = self._part(rest)
                if part is None and _DASH.match(rest) and not finder.mentioned(rest):
                    part = FileScope()
                return (labs, part) if part else ([], FileScope())
        return [], FileScope()

    def implied(self, stems: Sequence[str], known: LabFinder) -> dict[str, str]:
        """The laboratory of each name that no table knows, in a folder without a labs table."""
        heads = {stem: self._head(stem) for stem in stems if not self._is_known(stem, known)}
        rests = {stem: stem[len(head) :] for stem, (head, _) in heads.items()}
        # The end of "Nordlab AS" or "Acme Water" is a measurand only by chance.
        marked = {_key(heads[stem][0]) for stem, rest in rests.items() if _MARKED.match(rest)}
        heads = {
            stem: (head, part) if part == FileScope() or _key(head) in marked else (stem, part)
            for stem, (head, part) in heads.items()
        }
        uses = Counter(_key(head) for head, _ in heads.values())
        is_numbered = all(_NUMBER.fullmatch(_key(rest)) for rest in rests.values())
        if is_numbered and list(uses.values()) == [len(stems)]:  # only "NMI (1)", "NMI (2)"…
            return {stem: stem for stem in heads}
        return {
            stem: head if part != FileScope() or uses[_key(head)] > 1 else stem
            for stem, (head, part) in heads.items()
        }

    def _is_known(self, stem: str, known: LabFinder) -> bool:
        return bool(known.called(stem) or known.called(self._head(stem)[0]))

    def _head(self, stem: str) -> tuple[str, FileScope]:
        """A name without the words at its end that are no part of a laboratory's."""
        for head, rest in reversed(list(_splits(stem))):
            # In "Lab 2" and "NMI K", the end is no loop and no measurand.
            has_word = re.search(r"[^\W\d_]{2}", rest) or _VERSION.match(_key(rest))
            is_apart = has_word or _DASH.match(rest) or _DOWNLOAD.search(rest)
            if is_apart and not _ANY_LAB.fullmatch(_key(head)) and (part := self._part(rest)):
                return head, part
        return stem, FileScope()

    def _part(self, rest: str) -> FileScope | None:
        """What these words say, if all are a measurand's, a loop's or a version's; else None."""
        text = _key(rest) if _key(rest) in self._longest_first else _key(_DOWNLOAD.sub("", rest))
        found = []
        while text:
            key = next((e for e in self._longest_first if f"{text} ".startswith(f"{e} ")), "")
            if key:
                found.append(self._parts[key])
            elif version := _VERSION.match(text):
                key = version[0]
            else:
                return None
            text = text[len(key) :].lstrip()
        return FileScope(_only(e.measurand for e in found), _only(e.loop for e in found))


def doubtful_labs(implied: Mapping[str, str], others: Iterable[str]) -> dict[str, str]:
    """The file names that may or may not be another file's laboratory, each with that one.

    `implied` are from `FileNames.implied`, and `others` are the laboratories that tables name.
    """
    labs = {_key(lab): lab for lab in (*others, *implied.values())}
    before_dash = defaultdict(set)
    for key, lab in labs.items():
        for dash in _DASH.finditer(lab):
            before_dash[_key(lab[: dash.start()])].add(key)
    own = set(map(_key, implied.values()))
    # A start that all names share, such as the round's code, is no laboratory, unlike "Lab A".
    shared = {
        head
        for head, keys in before_dash.items()
        if len(keys & own) > 1
        if len(keys) < len(labs) or _ANY_LAB.fullmatch(head.partition(" ")[0])
    }
    doubts = {}
    for stem, lab in implied.items():
        for head, rest in _splits(lab):
            is_shared = _DASH.match(rest) and _key(head) in shared
            if (_key(head) in labs or is_shared) and not _ANY_LAB.fullmatch(_key(head)):
                doubts[stem] = labs.get(_key(head), head)
    return doubts


def _splits(stem: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a name between two words, with the longest start first."""
    cuts = [gap.start() for gap in _GAP.finditer(stem[:300]) if gap.start()]
    return ((stem[:at], stem[at:]) for at in reversed(cuts) if words_of(stem[at:]))


def _key(text: str) -> str:
    return " ".join(words_of(text)) or name_key(text)


def _only(names: Iterable[str]) -> str:
    distinct = set(filter(None, names))
    return distinct.pop() if len(distinct) == 1 else ""
