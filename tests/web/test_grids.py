from html.parser import HTMLParser

from django.template.loader import render_to_string

from ptcoord.entry.tables import EntryTable
from ptcoord.sheets.columns import Column
from ptcoord.web.grids import grid

TEXT = """x"><b id='y'>&amp;"""


class Tags(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.found = {}
        self.feed(markup)

    def handle_starttag(self, tag, attrs):
        self.found.setdefault(tag, dict(attrs))


def test_titles_column_names_and_cells_stay_text():
    table = EntryTable("t", TEXT, (Column(TEXT, choices=("a",)),), ({TEXT: TEXT},))
    found = Tags(render_to_string("parts/grid.html", {"grid": grid(table)})).found
    field, heading = found["input"], "X" + TEXT[1:]
    assert "b" not in found
    assert found["td"]["data-heading"] == heading
    assert (field["name"], field["value"]) == (f"t:1:{TEXT}", TEXT)
    assert field["aria-label"] == f"{TEXT}, row 1, {heading}"
    assert field["list"] == found["datalist"]["id"]
