"""Files for the browser to save."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header

_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "ics": "text/calendar; charset=utf-8",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


def download(content: bytes, filename: str) -> HttpResponse:
    filename = "".join(filter(str.isprintable, filename)).replace("/", "-")
    return HttpResponse(
        content,
        content_type=_TYPES[filename.rpartition(".")[2]],
        headers={"Content-Disposition": content_disposition_header(True, filename)},
    )
