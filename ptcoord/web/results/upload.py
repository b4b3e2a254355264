"""Filling a result sheet from a file, after a preview of what was read."""

from collections.abc import Mapping, Sequence
from uuid import UUID

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from ptcoord.entry.tables import EntryTable, entry_tables, with_rows
from ptcoord.entry.template import template_workbook
from ptcoord.entry.uploads import (
    merged,
    merging_remarks,
    read_upload,
    upload_columns,
)
from ptcoord.problems import InputError
from ptcoord.selectors.results.permits import may_change
from ptcoord.selectors.results.readings import remembered_choices
from ptcoord.selectors.results.sheets import ResultSheet
from ptcoord.selectors.scores.inputs import protocol_inputs
from ptcoord.selectors.viewers import NotVisible, Viewer
from ptcoord.services.results.drafts import save_draft
from ptcoord.services.results.readings import remember_reading
from ptcoord.sheets.table import ParsedTable
from ptcoord.web.access import coordinator_or_participant
from ptcoord.web.downloads import download
from ptcoord.web.forms import errors_on, posted, posted_number
from ptcoord.web.previews import SourceForm, leave_preview
from ptcoord.web.results.presenters import requested_sheet, to_laboratory
from ptcoord.web.table_previews import Destination, WorksheetPreview, worksheet_previews


@coordinator_or_participant
def template(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    workbook = template_workbook(protocol_inputs(viewer))
    return download(workbook, f"{viewer.comparison.slug}-results.xlsx")


@coordinator_or_participant
def upload(request: HttpRequest, viewer: Viewer, loop: UUID, code: str) -> HttpResponse:
    sheet = requested_sheet(request, viewer, loop, code)
    if request.method == "GET" and not may_change(viewer, sheet.lab, issued=sheet.issued):
        return to_laboratory(sheet)
    if "attachment" not in request.GET:
        form = SourceForm(**posted(request))
    elif stored := sheet.files.get(request.GET["attachment"]):
        form = SourceForm(request.POST, stored=stored)
    else:
        raise NotVisible
    return upload_page(request, sheet, request.GET.get("table", ""), form)


def upload_page(
    request: HttpRequest, sheet: ResultSheet, key: str, form: SourceForm
) -> HttpResponse:
    """Preview or accept an upload into the table with this key.

    With no key, it goes into those of all the measurands.
    """
    tables = entry_tables(sheet.content, sheet.protocol)
    targets = [each for each in tables.values() if each.key == key or (not key and each.measurand)]
    if key and not targets:
        raise NotVisible
    worksheets: list[WorksheetPreview] = []
    if form.is_valid():
        with errors_on(form):
            destinations = [_destination(sheet, each, form, chosen=bool(key)) for each in targets]
            remembered = remembered_choices(sheet.viewer, sheet.lab)
            worksheets = worksheet_previews(destinations, form.replies, remembered)
            if "accept" in form.replies:
                count = _accept(sheet, worksheets, posted_number(request.POST, "version"))
                messages.success(request, f"Rows filled in: {count}. Nothing is submitted yet.")
                return leave_preview(request, sheet.address.url())
    stored = {"attachment": form.stored.pk} if form.stored else {}
    context = {
        "sheet": sheet,
        "form": form,
        "worksheets": worksheets,
        "is_settled": all(each.ready for each in worksheets),
        "ready": _ready(worksheets),
        "remembers": any(each.has_new_choices for each in worksheets),
        "target": targets[0] if key else None,
        "action": sheet.address.url("sheet-upload", table=key, **stored),
    }
    part = "HX-Request" in request.headers
    return render(request, f"results/{'understood' if part else 'upload'}.html", context)


def _destination(
    sheet: ResultSheet, target: EntryTable, form: SourceForm, *, chosen: bool
) -> Destination:
    name, content = form.cleaned_data["name"], form.cleaned_data["content"]
    others = [each.name for each in sheet.protocol.measurands if each != target.measurand]

    def read(answers: Mapping[str, str]) -> ParsedTable:
        answers = {"holds": "yes", **answers} if chosen else answers
        return read_upload(target, name, content, others=others, answers=answers)

    return Destination(
        target, upload_columns(target), read, lambda table: merging_remarks(target, table.rows)
    )


def _ready(worksheets: Sequence[WorksheetPreview]) -> bool:
    return all(each.ready for each in worksheets) and any(each.has_rows for each in worksheets)


@transaction.atomic
def _accept(sheet: ResultSheet, worksheets: Sequence[WorksheetPreview], version: int) -> int:
    if not _ready(worksheets):
        raise InputError("Nothing was filled in. Settle what is marked below first.")
    content, previews = sheet.content, [each for own in worksheets for each in own.previews]
    for each in previews:
        content = with_rows(content, each.target.key, merged(each.target, each.table.rows))
    save_draft(sheet.viewer, sheet.address, content, version)
    for own in (each for each in worksheets if each.has_rows):
        found = own.grid.arrangement
        remember_reading(sheet.viewer, sheet.lab, found, own.to_remember, own.chosen_sheets)
    return sum(len(each.table.rows) for each in previews)
