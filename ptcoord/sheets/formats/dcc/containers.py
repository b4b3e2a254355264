"""Signed containers (CMS, usually named .p7m), in which some laboratories send a certificate."""

import base64
import binascii
import re

from ptcoord.problems import InputError

_SIGNED_DATA = bytes.fromhex("06092a864886f70d010702")  # the identifier that opens a container
_ARMOUR = re.compile(rb"-----(?:BEGIN|END) [A-Z0-9 ]{1,20}-----|\s+")
_MOST_SIGNATURES = 5  # that are wrapped around one another


def is_container(content: bytes) -> bool:
    """Whether a file is a signed container, in binary or as base64 text."""
    return _opens_container(content) or _opens_container(_from_text(content[:200], limit=28))


def signed_content(container: bytes) -> bytes:
    """The file within a container, however often it was signed. No signature is checked."""
    from asn1crypto import cms  # slow to load, and seldom needed

    content = container
    for _ in range(_MOST_SIGNATURES):
        binary = content if _opens_container(content) else _from_text(content)
        try:
            inner = cms.ContentInfo.load(binary)["content"]["encap_content_info"]["content"].native
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise InputError("This signed container (.p7m) is damaged or incomplete.") from error
        if not isinstance(inner, bytes):
            raise InputError("This file holds only a signature. Give the certificate's XML.")
        if not is_container(content := inner):
            break
    return content


def _opens_container(content: bytes) -> bool:
    return content.startswith(b"\x30") and _SIGNED_DATA in content[:20]


def _from_text(text: bytes, limit: int | None = None) -> bytes:
    """The bytes of base64 text, or of its first `limit` digits; empty if it is none."""
    try:
        return base64.b64decode(_ARMOUR.sub(b"", text)[:limit], validate=True)
    except binascii.Error:
        return b""
