"""A certificate within a signed container, laid out here as RFC 5652 has it, with no signer."""

import base64

import pytest

from ptcoord.folder.reading import read_folder
from ptcoord.problems import InputError
from ptcoord.sheets.formats.dcc import is_xml, laboratory_names, read_certificate
from tests.sheets.dcc.made_up import certificate, expanded, folder, quantity, real

XML = certificate(quantity("mass", real(1000.4, r"\gram", expanded(0.2))))
PKCS7 = "06092a864886f70d0107"


def definite(tag, *parts):
    body = b"".join(parts)
    return bytes([tag, 0x82, *len(body).to_bytes(2)]) + body


def streamed(tag, *parts):
    return bytes([tag, 0x80]) + b"".join(parts) + b"\0\0"


def container(content, wrap=definite):
    inner = b""
    if content and wrap is streamed:
        inner = wrap(0xA0, wrap(0x24, definite(4, content[:100]), definite(4, content[100:])))
    elif content:
        inner = wrap(0xA0, wrap(4, content))
    data = wrap(0x30, bytes.fromhex(PKCS7 + "01"), inner)
    signed = wrap(0x30, bytes.fromhex("020101 3100"), data, bytes.fromhex("3100"))
    return wrap(0x30, bytes.fromhex(PKCS7 + "02"), wrap(0xA0, signed))


@pytest.mark.parametrize(
    "content",
    [
        container(XML),
        container(XML, streamed),
        container(container(XML)),
        base64.b64encode(container(XML)),
        b"-----BEGIN CMS-----\r\n" + base64.encodebytes(container(XML)) + b"-----END CMS-----\r\n",
    ],
    ids=["DER", "streamed", "signed twice", "base64", "PEM"],
)
def test_the_certificate_within_is_read(content):
    (grid,) = read_certificate(content)
    assert is_xml(content)
    assert [str(cell) for cell in grid.lines[1].cells[:2]] == ["1000.4", "0.2"]
    assert "The certificate is signed. Its signature is not checked." in grid.remarks
    assert laboratory_names(content) == ["Made-up Laboratory"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (container(XML)[:-200], "damaged or incomplete"),
        (container(XML, streamed)[:-200], "damaged or incomplete"),
        (container(b""), "only a signature"),
        (container(b"%PDF-1.7"), "holds no XML"),
    ],
    ids=["cut short", "streamed and cut short", "detached", "PDF"],
)
def test_a_container_without_a_certificate_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read_certificate(content)


@pytest.mark.parametrize("name", ["A.xml.p7m", "A.P7M"])
def test_a_folder_takes_it_for_its_laboratory(tmp_path, name):
    folder(
        tmp_path, ['name = "M"\nquantity = "value"\nunit = "g"\npoints = [1000]'], container(XML)
    )
    (tmp_path / "results" / "A.xml").rename(tmp_path / "results" / name)
    assert [(each.lab, float(each.value)) for each in read_folder(tmp_path).results] == [
        ("A", 1000.4)
    ]
