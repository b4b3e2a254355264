"""Bringing laboratories into a comparison."""

import secrets
from collections.abc import Collection, Sequence

import msgspec

from ptcoord.evaluation.inputs import Lab
from ptcoord.models import Laboratory, Participation, Role
from ptcoord.problems import InputError
from ptcoord.selectors.viewers import Viewer
from ptcoord.services import audit
from ptcoord.services.locking import writing

_CODE_LETTERS = "ABCDEFGHJKLMNPRSTUVWXYZ"  # none that reads as a digit


def with_codes(labs: Sequence[Lab], taken: Collection[str] = ()) -> tuple[Lab, ...]:
    """Draw a code, such as K47, for each laboratory that has none."""
    used = {name.casefold() for name in (*taken, *(n for lab in labs for n in (lab.lab, lab.code)))}
    # Room for many times the laboratories, so that a free code is soon found.
    digits = max(2, len(str(len(used))) - 1)

    def draw() -> str:
        while True:
            code = f"{secrets.choice(_CODE_LETTERS)}{secrets.randbelow(10**digits):0{digits}}"
            if code.casefold() not in used:
                used.add(code.casefold())
                return code

    return tuple(msgspec.structs.replace(lab, code=lab.code or draw()) for lab in labs)


def add_participant(
    viewer: Viewer, lab: Lab, laboratory: Laboratory | None = None
) -> Participation:
    """Add a laboratory. Unless its directory entry is given, that is looked up or made."""
    with writing(viewer, Role.COORDINATOR) as comparison:
        others = list(comparison.participations.values_list("lab", "code", "laboratory"))
        laboratory = laboratory or _directory_entry(lab)
        if any(
            name.casefold() == lab.lab.casefold() or pk == laboratory.pk for name, _, pk in others
        ):
            raise InputError(f"{lab.lab} already takes part in this comparison.")
        (lab,) = with_codes([lab], [text for name, code, _ in others for text in (name, code)])
        participation = comparison.participations.create(
            laboratory=laboratory, **msgspec.structs.asdict(lab)
        )
        audit.record(
            viewer, "participant.added", participation, after=lab, participation=participation
        )
    return participation


def _directory_entry(lab: Lab) -> Laboratory:
    # A short name alone identifies nobody: two folders' "Lab 1" are different laboratories.
    identified_by = {"country": lab.country} if lab.country else {"name": lab.name}
    listed = any(identified_by.values())
    known = Laboratory.objects.filter(short_name__iexact=lab.lab, listed=True, **identified_by)
    return (listed and known.first()) or Laboratory.objects.create(
        short_name=lab.lab, name=lab.name, country=lab.country, listed=listed
    )
