"""A coordinator files the laboratories' own files. All figures are made up."""

import re
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from ptcoord.models import Loop, ResultRow
from ptcoord.selectors.results.destinations import OfferedSheet, likeliest
from ptcoord.selectors.results.sheets import ResultSheet, SheetAddress
from ptcoord.selectors.site.attachments import attachments
from ptcoord.services.audit.verification import verify
from ptcoord.services.results.drafts import save_draft
from tests.services.reports import rolling
from tests.sheets.saving import as_xlsx, zipped
from tests.support import made_up
from tests.support.cast import COORDINATOR, PARTICIPANT
from tests.support.live import client_of, live
from tests.support.made_up import AFTER, BEFORE, CODES, FAR, MEASURANDS, OWN
from tests.support.sample_rounds.site import planned_round, send_out
from tests.support.sheets import address_of, filled
from tests.web.grid_pages import GridPage

pytestmark = pytest.mark.django_db

CERTIFICATE = (Path(__file__).parents[2] / "sheets" / "certificate.xml").read_text("utf-8")


def table(value="0.012", measurand=MEASURANDS[0], **more):
    cells = {"measurand": measurand, "point": "0", "value": value, "U": "0.050", **more}
    return f"{','.join(cells)}\n{','.join(cells.values())}\n"


class Desk:
    """The page, whose form is sent back as a browser would send it."""

    def __init__(self, viewer):
        self.viewer, self.client = viewer, client_of(viewer.user)
        self.url = reverse("received-files", args=[viewer.comparison.slug])
        self.cards = {}

    def drop(self, files):
        uploads = [
            SimpleUploadedFile(name, each.encode() if isinstance(each, str) else each)
            for name, each in files.items()
        ]
        return self.press("add", files=uploads)

    def press(self, action, name="", *, choices=None, **data):
        """`choices` are by field and file name, such as {("lab", "a.csv"): code}."""
        for card in self.cards.values():
            filing, pk = card.filing, card.filing.file.pk
            data |= {
                f"lab.{pk}": filing.lab.code if filing.lab else "",
                f"sheet.{pk}": filing.destination.key if filing.destination else "",
                f"seen.{pk}": filing.seen,
                **({f"confirm.{pk}": "on"} if card.ticked else {}),
            }
        for (field, file), value in (choices or {}).items():
            data[f"{field}.{self.cards[file].filing.file.pk}"] = value
        subject = f":{self.cards[name].filing.file.pk}" if name else ""
        response = self.client.post(self.url, {"action": action + subject, **data})
        cards = response.context["cards"] if response.status_code == 200 else ()
        self.cards = {each.filing.file.name: each for each in cards}
        return response

    @property
    def states(self):
        return {name: card.filing.state for name, card in self.cards.items()}

    def stored(self, lab):
        rows = ResultRow.objects.filter(
            submission__participation__comparison=self.viewer.comparison,
            submission__participation__lab=lab,
            submission__current=True,
            submission__imported=False,
        )
        return [str(each) for each in rows.order_by("pk").values_list("value", flat=True)]


@pytest.fixture
def desk():
    running = live(-60)
    for lab, day in ((BEFORE, -50), (OWN, -35), (AFTER, -20)):
        running.receive(lab, day)
        running.dispatch(lab, day + 10)
    return Desk(running.viewer)


def sheet_of(desk, lab):
    own = desk.viewer.comparison.participations.get(lab=lab)
    loop = desk.viewer.comparison.loops.get(name=made_up.LOOP)
    return ResultSheet(desk.viewer, SheetAddress(own, loop, "1"))


def test_good_files_are_filed_and_a_faulty_one_becomes_a_draft(desk):
    rows = [["Point", "Error (mK)", "U (mK)"], [0, 21, 50]]
    answer = desk.drop(
        {
            f"results {OWN.lower()} (final).csv": table(),
            f"{OWN}.pdf": "%PDF",
            "mail.zip": zipped(
                {f"a/{BEFORE}.xlsx": as_xlsx({MEASURANDS[1]: rows}), ".DS_Store": "x"}
            ),
            f"{AFTER}.csv": table(k="two"),
            "empty.csv": "",
        }
    )
    assert "Not added: empty.csv: The file is empty." in answer.text
    assert sorted(desk.states.values()) == ["document", "faulty", "ready", "ready"]
    desk.press("file", choices={("confirm", f"{OWN}.pdf"): "on"})
    assert desk.stored(OWN) == ["0.012"] and list(map(Decimal, desk.stored(BEFORE))) == [
        Decimal("0.021")
    ]
    revision = sheet_of(desk, OWN).current
    assert (revision.revision, revision.by_coordinator, revision.stop.participation.lab) == (
        1,
        True,
        OWN,
    )
    assert revision.attachments.count() == 2

    desk.press("draft", f"{AFTER}.csv")
    draft = sheet_of(desk, AFTER)
    assert draft.content.results[0].rows[0] == {
        "point": "0",
        "value": "0.012",
        "U": "0.050",
        "k": "?",
    }
    assert draft.check(draft.content).refusals and not draft.current
    assert [each.name for each in draft.files_of(draft.content)] == [f"{AFTER}.csv"]
    assert desk.cards == {}
    # In the order of the names, the trail would tell an auditor whose each code is.
    submitted = desk.viewer.comparison.audit_entries.filter(action="results.submitted")
    codes = [each.participation.code for each in submitted.order_by("number")]
    assert codes == [CODES[OWN], CODES[BEFORE]]
    assert verify(desk.viewer).difference == ""


def test_a_correction_needs_a_tick_and_a_reason_and_keeps_other_points(desk):
    desk.drop({f"{OWN} 1.csv": table(), f"{OWN} 2.csv": table("0.020", MEASURANDS[1])})
    desk.press("file")
    desk.drop({"new.csv": table("0.013", lab=OWN), f"{BEFORE}.csv": table("0.030")})
    assert desk.cards["new.csv"].suggested_by == "the file’s rows"
    assert not desk.cards["new.csv"].ticked
    desk.press("file", choices={("confirm", "new.csv"): "on"})
    assert "Give the reason" in desk.cards["new.csv"].refusal and desk.stored(BEFORE) == ["0.030"]
    assert desk.viewer.comparison.attachments.filter(name="new.csv").count() == 0
    desk.press("file", choices={("reason", "new.csv"): "Corrected by e-mail"})
    assert desk.stored(OWN) == ["0.013", "0.020"]
    revision = sheet_of(desk, OWN).current
    assert (revision.revision, revision.reason) == (2, "Corrected by e-mail")


def test_nothing_is_filed_that_was_not_shown_or_is_said_twice(desk):
    desk.drop({f"{OWN}.csv": table(), f"{OWN} v2.csv": table("0.5"), f"{BEFORE}.csv": table("0.1")})
    desk.press("file", choices={("lab", f"{BEFORE}.csv"): CODES[AFTER]})
    assert desk.stored(OWN) == desk.stored(BEFORE) == desk.stored(AFTER) == []
    assert "at the same point" in desk.cards[f"{OWN}.csv"].refusal
    moved = desk.cards[f"{BEFORE}.csv"]
    assert not moved.ticked and f"mentions {BEFORE}, and not {AFTER}" in moved.filing.doubts[0]
    desk.press("discard", f"{OWN}.csv")
    desk.press("file")
    assert desk.stored(OWN) == ["0.5"]


@pytest.mark.parametrize(
    "content",
    [
        table(lab=FAR),
        table(lab=OWN) + table(lab=FAR).splitlines()[1],
        as_xlsx({lab: [["point", "value", "U"], [0, 1, 1]] for lab in (OWN, FAR)}),
        f"point,{OWN},{FAR}\n0,0.012,0.013\n",
        f"point,{OWN},,{FAR},\n,value,U,value,U\n0,0.012,0.05,0.013,0.05\n",
    ],
    ids=["another", "rows of two", "worksheets of two", "columns of two", "two header rows"],
)
def test_a_laboratory_never_gets_a_file_with_anothers_rows(cast, content):
    desk, name = Desk(cast.viewer(COORDINATOR, "circulating")), f"{OWN}.csv"
    desk.drop({name: content})
    for action in ("draft", "correct"):
        desk.press(action, name)
    desk.press("file", choices={("confirm", name): "on"})
    assert desk.states == {name: "foreign"}
    assert not attachments(cast.viewer(PARTICIPANT, "circulating")).exists()


def test_a_file_that_mentions_another_laboratory_is_not_ticked_unasked(desk):
    rows = [line.split(",") for line in table().splitlines()]
    foreign = {
        f"{OWN} title.csv": f"Laboratory: {FAR}\n\n{table()}",
        f"{OWN} column.csv": table(who=FAR),
        f"{OWN} worksheet.xlsx": as_xlsx({FAR: rows}),
        f"{OWN} unread.xlsx": as_xlsx({"Ours": rows, "Notes": [["See also"], [FAR]]}),
    }
    desk.drop(foreign | {f"{OWN}.csv": f"Laboratory: {OWN}\n\n{table()}"})
    assert [name for name, card in desk.cards.items() if card.ticked] == [f"{OWN}.csv"]
    for name in foreign:
        assert desk.cards[name].filing.doubts[0].startswith(f"The file mentions {FAR}.")


def test_measurands_may_bear_the_names_of_laboratories(desk):
    names = [f"{lab} probe" for lab in (BEFORE, FAR)]
    for old, new in zip(MEASURANDS, names, strict=True):
        desk.viewer.comparison.measurands.filter(name=old).update(name=new)
    desk.drop({f"{OWN}.csv": f"point,{','.join(names)}\n0,0.012,0.013\n"})
    (card,) = desk.cards.values()
    assert not card.filing.objection and not card.filing.doubts


def test_rows_beside_the_protocol_are_not_ticked_unasked(desk):
    desk.drop({f"{OWN}.csv": table(point="5")})
    (card,) = desk.cards.values()
    assert card.badge == ("warn", "Check first") and not card.ticked


def test_a_question_is_answered_on_the_upload_page_and_not_asked_again(desk):
    name, text = f"{OWN}.csv", f"measurand,point,value\n{MEASURANDS[0]},0,0.012 ± 0.050\n"
    desk.drop({name: text})
    assert desk.states == {name: "question"}
    address = desk.press("correct", name)["Location"]
    page = desk.client.get(address).text
    answers = dict(re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', page))
    answers |= dict.fromkeys(re.findall(r'name="(answer\.[^"]*uncertainty)"', page), "U")
    assert desk.client.post(address, answers | {"accept": "yes"}).status_code == 302
    assert sheet_of(desk, OWN).content.results[0].rows[0]["U"] == "0.050"

    later = text.replace("0.012", "0.013")
    page = desk.drop({name: later, f"{BEFORE}.csv": later}).text
    assert desk.states == {name: "ready", f"{BEFORE}.csv": "question"}
    assert page.count("The uncertainty is the expanded one, U.") == 1


def test_a_certificate_names_its_laboratory(desk):
    laboratory = (
        "<d:calibrationLaboratory><d:contact><d:name><d:content>"
        f"{OWN}, thermometry</d:content></d:name></d:contact></d:calibrationLaboratory>"
    )
    end = "</d:administrativeData>"
    desk.drop({"0412.xml": CERTIFICATE.replace(end, laboratory + end), "0413.xml": "<?xml"})
    card = desk.cards["0412.xml"]
    assert (card.filing.lab.lab, card.suggested_by) == (OWN, "the certificate")
    assert desk.states["0413.xml"] == "unplaced"


def test_a_draft_is_left_alone_and_locked_results_need_a_reason(cast):
    participant, address = cast.viewer(PARTICIPANT, "circulating"), address_of(cast)
    save_draft(participant, address, filled("0.777"), 0)
    desk, name = Desk(cast.viewer(COORDINATOR, "circulating")), f"{OWN}.csv"
    desk.drop({name: table()})
    assert "unsent draft" in desk.cards[name].filing.doubts[0] and not desk.cards[name].ticked
    desk.press("file", choices={("confirm", name): "on"})
    assert desk.stored(OWN) == ["0.012"]
    assert ResultSheet(participant, address).content == filled("0.777")

    desk = Desk(cast.viewer(COORDINATOR, "released"))
    desk.drop({name: table()})
    assert desk.cards[name].filing.doubts == ["Results have been locked since draft A."]
    desk.press("file", choices={("confirm", name): "on"})
    assert "Give the reason" in desk.cards[name].refusal


def test_a_round_takes_each_laboratorys_one_sheet():
    desk = Desk(send_out(planned_round()))
    first, second, _ = desk.viewer.comparison.participations.all()
    desk.drop({f"{first.code}.csv": "result\n4.1\n", f"{second}.csv": "result\n<0.5\n"})
    assert desk.press("file").status_code == 302
    assert desk.stored(first.lab) == ["4.1"]
    assert second.submissions.get().rows.get().censored == "<"


def test_in_a_rolling_scheme_an_issued_stay_is_locked(cast):
    cast.add("rolling", rolling.rolling_scheme())
    desk = Desk(cast.viewer(COORDINATOR, "rolling"))
    rolling.authorise_now(desk.viewer, OWN)
    desk.drop({f"{lab}.csv": table(measurand=rolling.PROBE) for lab in (OWN, FAR)})
    issued, unreported = (desk.cards[f"{lab}.csv"].filing for lab in (OWN, FAR))
    assert issued.doubts == ["These results are locked, because their report was issued."]
    assert unreported.doubts == [] and unreported.destination.kind == "submitted"
    desk.press("file", choices={(field, f"{FAR}.csv"): "on" for field in ("confirm", "reason")})
    assert "0.012" in desk.stored(FAR) and desk.stored(OWN) == []


@pytest.mark.parametrize(
    ("offered", "stated", "expected"),
    [
        ("A:1:submitted A:2:owed A:2:new", {}, "A:2:owed"),
        ("A:1:submitted A:2:new", {}, "A:1:submitted"),
        ("A:1:submitted A:2:new", {"run": "after"}, "A:2:new"),
        ("A:1:submitted A:2:owed", {"run": "1"}, None),
        ("A:1:owed B:1:owed", {}, None),
        ("A:1:owed B:1:owed", {"loop": "b"}, "B:1:owed"),
    ],
)
def test_the_sheet_is_chosen_only_where_one_fits(offered, stated, expected):
    sheets = [
        OfferedSheet(each, each, kind, SheetAddress(None, Loop(name=loop), run))
        for each in offered.split()
        for loop, run, kind in [each.split(":")]
    ]
    chosen = likeliest(sheets, **stated)
    assert (chosen and chosen.name) == expected


def test_a_table_of_several_laboratories_is_split_and_filed_for_each():
    desk = Desk(send_out(planned_round(2)))
    desk.drop({"all.csv": "Laboratory,Result 1,Result 2\nLab 1,25.1,25.3\nLab 2,24.0,24.4\n"})
    assert desk.states == {"all.csv": "foreign"}
    desk.press("split", "all.csv")
    assert desk.states == {"Lab 1.xlsx": "ready", "Lab 2.xlsx": "ready"}
    desk.press("file")
    rows = ResultRow.objects.values_list("submission__participation__lab", "value")
    assert sorted((lab, float(value)) for lab, value in rows) == [
        ("Lab 1", 25.1),
        ("Lab 1", 25.3),
        ("Lab 2", 24.0),
        ("Lab 2", 24.4),
    ]
    assert verify(desk.viewer).difference == ""


def test_a_column_of_several_laboratories_bars_a_file_whose_header_is_in_question():
    desk = Desk(send_out(planned_round(2)))
    desk.drop({"Lab 1.csv": "Laboratory,Morning,Evening\nLab 1,25.1,2.3\nLab 2,24.0,2.4\n"})
    assert not desk.cards["Lab 1.csv"].filing.reading.rows
    assert desk.states == {"Lab 1.csv": "foreign"}


def test_a_coordinators_correction_serves_that_laboratorys_next_file(desk):
    file = f"measurand,point,value,U (°C)\n{MEASURANDS[0]},0,{{}},0.05"
    desk.drop({f"{OWN}.csv": file.format(12)})
    page = GridPage(desk.client, desk.press("correct", f"{OWN}.csv").url, None)
    assert page.correct({"units.C": "mK"}).press("accept").status_code == 302

    name = f"{OWN} again.csv"
    text = desk.drop({name: file.format(15), f"{AFTER}.csv": file.format(0.02)}).text
    assert text.count("Column C is in mK.") == 1
    desk.press("add", choices={("afresh", name): CODES[OWN]})
    assert desk.cards[name].filing.reading.rows[0].values["value"] == 15
    desk.press("add")
    desk.press("file", choices={("confirm", name): "on"})
    assert (desk.stored(OWN), desk.stored(AFTER)) == (["0.015"], ["0.02"])
