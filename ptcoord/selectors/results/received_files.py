"""The files that wait to be filed, and whose each seems to be. For coordinators only."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from uuid import UUID

from django.db.models import QuerySet

from ptcoord import storage
from ptcoord.entry.whole_files import WholeFile, read_whole_file, wording_of
from ptcoord.evaluation.records.inputs import ComparisonInputs, Lab
from ptcoord.folder.lab_files.owners import LabFinder, stem_of
from ptcoord.models import Participation, ReceivedFile, Role
from ptcoord.problems import InputError
from ptcoord.selectors.results.readings import remembered_choices
from ptcoord.selectors.scores.inputs import protocol_inputs
from ptcoord.selectors.viewers import Viewer, first_visible
from ptcoord.sheets.formats.dcc import is_xml, laboratory_names
from ptcoord.sheets.formats.workbook import is_workbook, read_workbook


def received_files(viewer: Viewer) -> QuerySet[ReceivedFile]:
    viewer.require(Role.COORDINATOR)
    return viewer.comparison.received_files.all()


def received_file(viewer: Viewer, pk: UUID) -> ReceivedFile:
    return first_visible(received_files(viewer).filter(pk=pk))


class Senders:
    """A comparison's laboratories, as the possible senders of files."""

    def __init__(self, viewer: Viewer) -> None:
        viewer.require(Role.COORDINATOR)
        self.viewer = viewer
        self.labs = list(viewer.comparison.participations.select_related("laboratory"))
        self._by_name = {each.lab: each for each in self.labs}
        self._finder = LabFinder(Lab(lab=e.lab, name=e.name, code=e.code) for e in self.labs)

    @cached_property
    def protocol(self) -> ComparisonInputs:
        return protocol_inputs(self.viewer)

    def with_code(self, code: str) -> Participation | None:
        return next((each for each in self.labs if each.code == code), None)

    def read(self, file: ReceivedFile, lab: Participation | None) -> WholeFile:
        """Read a file, with the choices that are remembered for this laboratory."""
        earlier = remembered_choices(self.viewer, lab) if lab else ()
        return read_whole_file(self.protocol, file.name, storage.read(file.sha256), earlier=earlier)

    def suggest(self, file: ReceivedFile) -> tuple[Participation | None, str]:
        """The one laboratory that the file points to, if any, and what points to it."""
        if len(labs := self.in_name(file)) == 1:
            return labs[0], "the file’s name"
        if len(labs := self.on_certificate(file)) == 1:
            return labs[0], "the certificate"
        if len(labs := self.in_rows(self.read(file, None))) == 1:
            return labs[0], "the file’s rows"
        return None, ""

    def in_name(self, file: ReceivedFile) -> list[Participation]:
        return self._labs(self._finder.mentioned(stem_of(file.name)))

    def on_certificate(self, file: ReceivedFile) -> list[Participation]:
        names: list[str] = []
        if is_xml(content := storage.read(file.sha256)):
            with suppress(InputError):  # reading the results says what is wrong
                names = laboratory_names(content)
        return self._labs([lab for name in names for lab in self._finder.mentioned(name)])

    def in_rows(self, reading: WholeFile) -> list[Participation]:
        return self._labs([lab for n in reading.named("lab") for lab in self._finder.called(n)])

    def on_worksheets(self, file: ReceivedFile) -> list[Participation]:
        names: list[str] = []
        with suppress(InputError):
            if is_workbook(content := storage.read(file.sha256)):
                names = [grid.sheet for grid in read_workbook(content) if grid.lines]
        return self._labs([lab for name in names for lab in self._finder.called(name)])

    def in_headings(self, reading: WholeFile) -> list[Participation]:
        return self._mentioned(reading.headings)

    def in_lab_column(self, reading: WholeFile) -> list[Participation]:
        return self._labs([lab for cell in reading.lab_cells for lab in self._finder.called(cell)])

    def anywhere_in(self, file: ReceivedFile) -> list[Participation]:
        return self._mentioned(wording_of(storage.read(file.sha256)))

    def _mentioned(self, texts: Iterable[str]) -> list[Participation]:
        worded = (each for each in texts if any(map(str.isalpha, each)))
        return self._labs([lab for text in worded for lab in self._telltales.mentioned(text)])

    @cached_property
    def _telltales(self) -> LabFinder:
        """Finds the names that a file would not hold by chance.

        Any file may hold a code, a single letter such as U, or the protocol's own wording.
        """
        protocol = self.protocol
        measurands = (each.name for each in protocol.measurands)
        wording = (protocol.code, protocol.title, protocol.provider, *measurands)
        usual = {lab for text in wording for lab in self._finder.mentioned(text)}
        labs = (each for each in self.labs if len(each.lab) > 1 and each.lab not in usual)
        return LabFinder(Lab(lab=each.lab, name=each.name) for each in labs)

    def _labs(self, names: list[str]) -> list[Participation]:
        return [self._by_name[name] for name in dict.fromkeys(names)]
