"""Signed containers (CMS, usually named .p7m), in which some laboratories send a certificate.

The layout is RFC 5652's. It is walked here, because asn1crypto takes quadratic time over a
container that was written in many chunks, and cryptography does not give the signed content.
"""

import base64
import binascii
import re
from collections.abc import Iterator
from itertools import dropwhile, takewhile

from ptcoord.problems import InputError

_SIGNED_DATA = bytes.fromhex("06092a864886f70d010702")  # the identifier that opens a container
_ARMOUR = re.compile(rb"-----(?:BEGIN|END) [A-Z0-9 ]{1,20}-----|\s+")
_MOST_SIGNATURES = 5  # that are wrapped around one another
_MOST_ELEMENTS = 500_000
_OCTETS, _IDENTIFIER, _CONSTRUCTED = 0x04, 0x06, 0x20
_CONTENT_DEPTH = 4  # within ContentInfo, its [0], SignedData and EncapsulatedContentInfo


def is_container(content: bytes) -> bool:
    """Whether a file is a signed container, in binary or as base64 text."""
    return _opens_container(content) or _opens_container(_from_text(content[:200], limit=28))


def signed_content(container: bytes) -> bytes:
    """The file within a container, however often it was signed. No signature is checked."""
    content = container
    for _ in range(_MOST_SIGNATURES):
        content = _unwrapped(content if _opens_container(content) else _from_text(content))
        if not content:
            raise InputError("This file holds only a signature. Give the certificate's XML.")
        if not is_container(content):
            break
    return content


def _unwrapped(container: bytes) -> bytes:
    """The chunks of octets that follow the identifier of the content's type."""
    rest = dropwhile(lambda e: e[:2] != (_CONTENT_DEPTH, _IDENTIFIER), _elements(container))
    within = takewhile(lambda e: e[0] >= _CONTENT_DEPTH, rest)
    return b"".join(body for _, tag, body in within if tag == _OCTETS)


def _elements(data: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The depth, tag and octets of each BER element, in order. A constructed one has no octets.

    A container goes on after its content, so it is damaged if this comes to an end.
    """
    ends: list[int | None] = []  # of the open elements; None where two zeros mark the end
    at = 0
    for _ in range(_MOST_ELEMENTS):
        while ends and ends[-1] == at:
            ends.pop()
        if at + 2 > len(data):
            break
        tag, size = data[at : at + 2]
        digits = size - 0x80 if size > 0x80 else 0
        start = at + 2 + digits
        length = int.from_bytes(data[at + 2 : start]) if size >= 0x80 else size
        if tag == 0 and ends:
            ends.pop()
        else:
            yield len(ends), tag, b"" if tag & _CONSTRUCTED else data[start : start + length]
        if tag & _CONSTRUCTED:
            ends.append(None if size == 0x80 else start + length)
        at = start if tag & _CONSTRUCTED else start + length
    raise InputError("This signed container (.p7m) is damaged or incomplete.")


def _opens_container(content: bytes) -> bool:
    return content.startswith(b"\x30") and _SIGNED_DATA in content[:20]


def _from_text(text: bytes, limit: int | None = None) -> bytes:
    """The bytes of base64 text, or of its first `limit` digits; empty if it is none."""
    try:
        return base64.b64decode(_ARMOUR.sub(b"", text)[:limit], validate=True)
    except binascii.Error:
        return b""
