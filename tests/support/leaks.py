"""Searching what leaves the server for what the reader may not know."""

import io
import re
import zipfile
from functools import lru_cache

from pypdf import PdfReader

from ptcoord.formatting import day
from tests.support import made_up
from tests.support.cast import AUDITOR


def secrets_from(who: str, *, neighbours_shown: bool = False) -> list[str]:
    """Every planted text of a laboratory (address, remarks, run label…) holds its short name."""
    if who == AUDITOR:
        return list(made_up.LABS)
    known = {made_up.OWN, made_up.BEFORE, made_up.AFTER} if neighbours_shown else {made_up.OWN}
    dates = [spell(date) for date in made_up.SECRET_DATES.values() for spell in (day, str)]
    return [*(lab for lab in made_up.LABS if lab not in known), made_up.OTHER_LOOP, *dates]


@lru_cache(maxsize=64)  # reading a PDF takes longer than making it
def readable(content: bytes) -> str:
    """All text in a download, also where it is packed: ZIPs, workbooks, PDFs and their metadata."""
    texts = [content.decode("utf-8", "ignore")]
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            texts += [f"{name} {readable(archive.read(name))}" for name in archive.namelist()]
    elif content.startswith(b"%PDF"):
        pdf = PdfReader(io.BytesIO(content))
        texts += [page.extract_text() for page in pdf.pages]
        texts += [str(pdf.metadata), str(pdf.outline)]
        if pdf.xmp_metadata:
            texts.append(readable(pdf.xmp_metadata.stream.get_data()))
    elif content.startswith(b"BEGIN:VCALENDAR"):
        texts.append(texts[0].replace("\r\n ", ""))  # long lines are folded mid-word
    return "\n".join(texts)


def response_text(response) -> str:
    return f"{response.headers}\n{readable(response.getvalue())}"


def leaks(text: str, secrets: list[str]) -> list[str]:
    """Each secret that is in the text, with its surroundings."""
    found = (re.search(re.escape(secret), text, re.IGNORECASE) for secret in secrets)
    return [text[max(0, hit.start() - 40) : hit.end() + 40] for hit in found if hit]
