"""Step 3: results of different loops become differences from their loop's link."""

import math
from collections.abc import Sequence

from ptcoord.evaluation.records.outputs import Reference
from ptcoord.evaluation.steps.merging import combine_loops, mean
from ptcoord.evaluation.steps.worksheet import Worksheet, WorksheetLab

_AWAITED = "A link laboratory has yet to report this point in the loop."
_PART_AWAITED = (
    "The artefact was repaired or replaced, and a link laboratory has not reported this point for "
    "this part of the loop."
)
_NONE_LEFT = "Decisions leave no link laboratory at this point."


def link_loops(sheet: Worksheet) -> None:
    everyone = {each.lab: each for each in (*sheet.standings, *sheet.reference_labs)}
    loops = sorted({loop for each in sheet.standings for loop in each.visits})
    # One that a decision takes out of any loop is out of all, or the links would not be alike.
    labs = [
        lab
        for lab in sheet.settings.link_labs
        if lab not in everyone or not _taken_out(everyone[lab], loops)
    ]
    for loop in loops:
        if all(lab in everyone and loop in everyone[lab].visits for lab in labs) and labs:
            _link(sheet, loop, [everyone[lab] for lab in labs])
        else:
            awaited = _PART_AWAITED if sheet.loops[loop].is_part else _AWAITED
            sheet.amend_loop(loop, pending=awaited if labs else _NONE_LEFT)
    for standing in sheet.standings:
        for loop, visit in standing.visits.items():
            if loop not in sheet.shared:
                standing.pending = sheet.loops[loop].pending
                visit.amend(value=None, pending=standing.pending)
        if linked := [loop for loop in standing.visits if loop in sheet.shared]:
            combine_loops(standing, [standing.visits[loop] for loop in linked])
            standing.shares = dict.fromkeys(linked, 1 / len(linked))


def linked_reference(sheet: Worksheet, value: float, u_method: float) -> Reference:
    """A consensus as the reference value. Its uncertainty includes that of any links."""
    u_links = math.hypot(*sheet.shared.values())
    u = math.hypot(u_method, u_links)
    return Reference(
        value=value,
        u=u,
        U=2 * u,
        u_method=u_method,
        u_links=u_links or None,
        relative_to=sheet.relative_to,
    )


def _taken_out(standing: WorksheetLab, loops: Sequence[str]) -> bool:
    removed = {entry.key for entry in standing.entries if entry.removed}
    emptied = any(loop in removed and loop not in standing.visits for loop in loops)
    return emptied or standing.left_out_as == "excluded"


def _link(sheet: Worksheet, loop: str, labs: Sequence[WorksheetLab]) -> None:
    visits = [each.visits[loop] for each in labs]
    link, offset = mean(visit.merged.x for visit in visits), mean(visit.offset for visit in visits)
    u_link = math.hypot(*sorted(visit.u for visit in visits)) / len(visits)
    sheet.shared[loop] = u_link
    sheet.amend_loop(loop, link=link, u_link=u_link, labs=tuple(each.lab for each in labs))
    for standing in sheet.standings:
        if visit := standing.visits.get(loop):
            visit.offset -= offset
            visit.amend(link=link, value=visit.offset)
