"""Reading ten times the rows costs at most twelve times the time and the memory."""

import datetime as dt
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import partial

from benchmarks.harness import Goal, best_time, peak_allocated, report
from ptcoord.folder.reading import read_upload
from ptcoord.folder.tables import TABLES
from ptcoord.problems import InputError
from ptcoord.sheets.limits import MAX_ROWS
from ptcoord.sheets.reading import read_table
from ptcoord.sheets.writing import OutputSheet, Value, csv_bytes, xlsx_bytes

HEADER = ("lab", "date", "point", "standard", "indication", "U", "k")
ROWS = 2_000


def made_up_rows(count: int) -> list[list[Value]]:
    return [
        [
            f"Lab {index // 20}",
            dt.date(2020, 1, 1) + dt.timedelta(index // 20),
            index % 20,
            index % 20 + Decimal(index).scaleb(-7),
            index % 20 + Decimal(index * 7).scaleb(-7),
            Decimal(10 + index % 90).scaleb(-3),
            2,
        ]
        for index in range(count)
    ]


def as_csv(count: int) -> bytes:
    return csv_bytes(HEADER, made_up_rows(count))


def with_decimal_commas(count: int) -> bytes:
    return as_csv(count).replace(b",", b";").replace(b".", b",")


def as_xlsx(count: int) -> bytes:
    return xlsx_bytes([OutputSheet("results", HEADER, made_up_rows(count))])


def measurands_across(count: int) -> bytes:
    """Ten measurands in each row, each in its own unit, under a header of two rows."""
    names = [cell for at in range(10) for cell in (f"PCB {at + 100} ({'mµ'[at % 2]}g/kg)", "")]
    rows: list[list[Value]] = [["lab", *["value", "U"] * 10]]
    for lab in range(count // 10):
        rows.append([f"Lab {lab}", *[Decimal(10**6 + lab).scaleb(-5), Decimal("0.25")] * 10])
    return csv_bytes(["", *names], rows)


def laboratories_across(count: int) -> bytes:
    """Twenty laboratories in each row, with cells such as 1.00123(12)."""
    rows = ([point, *[f"1.{point:05}(12)"] * 20] for point in range(count // 20))
    return csv_bytes(["point", *(f"Lab {lab}" for lab in range(20))], list(rows))


def table(content: bytes) -> int:
    return len(read_table("results", content, TABLES["results"]).checked_rows())


def comparison(content: bytes) -> int:
    return len(read_upload("results.csv", content).results)


def growth(name: str, save: Callable[[int], bytes], read: Callable[[bytes], int]) -> Iterator[Goal]:
    small, large = (partial(read, save(count)) for count in (ROWS, 10 * ROWS))
    assert (small(), large()) == (ROWS, 10 * ROWS)
    # Ten small readings take turns with the large one, so that both meet the same disturbances.
    turns = [
        (best_time(lambda: [small() for _ in range(10)], repeats=1), best_time(large, repeats=1))
        for _ in range(5)
    ]
    ten_small, seconds = map(min, zip(*turns, strict=True))
    yield Goal(f"{name}, seconds for {10 * ROWS:,} rows", seconds)
    yield Goal(f"{name}, time for ten times the rows", 10 * seconds / ten_small, at_most=12)
    memory = peak_allocated(large) / peak_allocated(small)
    yield Goal(f"{name}, memory for ten times the rows", memory, at_most=12)


def refusal() -> Goal:
    content = as_csv(0) + b"Lab 1,2020-01-01,0,0.001,0.002,0.010,2\r\n" * (2 * MAX_ROWS)

    def refuse() -> None:
        with suppress(InputError):
            raise AssertionError(f"{table(content)} rows were accepted")

    return Goal("Seconds to refuse too many rows", best_time(refuse, repeats=2))


if __name__ == "__main__":
    report(
        *growth("CSV", as_csv, table),
        *growth("CSV with decimal commas", with_decimal_commas, table),
        *growth("Workbook", as_xlsx, table),
        *growth("Whole comparison", as_csv, comparison),
        *growth("Measurands across", measurands_across, comparison),
        *growth("Laboratories across", laboratories_across, comparison),
        refusal(),
    )
