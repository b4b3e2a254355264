"""Reading a page as its visitor does."""

import csv
import html
import io
import re

_TAG = re.compile(r"<[^>]+>")


def text_of(markup):
    without_data = re.sub(r"<script.*?</script>", "", markup, flags=re.DOTALL)
    return " ".join(html.unescape(_TAG.sub(" ", without_data)).split())


def table_of(page, label):
    """Rows of cells, from the first table whose label begins with `label`."""
    table = re.search(rf'<table[^>]*aria-label="{label}.*?</table>', page, re.DOTALL)[0]
    rows = re.findall(r"<tr.*?</tr>", table, re.DOTALL)
    return [list(map(text_of, re.findall(r"<t[hd][ >].*?</t[hd]>", row))) for row in rows]


def links_of(page, part):
    return [html.unescape(url) for url in re.findall(r'href="([^"#]*)', page) if part in url]


def rows_of(response):
    assert response["Content-Type"].startswith("text/csv")
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def number(cell):
    return float(cell.split()[0].replace("−", "-"))
