"""Tables as spreadsheets save them. The expected values are those that each test writes."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hotwell.base.errors import InputError
from hotwell.base.files import read_toml
from hotwell.readers import tables
from hotwell.readers.summaries import drop_summaries

PLAIN = "T [°C],p [kPa]\n20.5,101.325\n-3,1200.5\n"
EXPECTED = [[293.65, 270.15], [101325, 1200500]]


def known(name):
    return name.lower() in ("t", "p")


def values(source):
    table = tables.read_table(source, known, "T and p")
    return np.array([table.numbers(column, unit) for column, unit in zip(table.columns, ("K", "Pa"), strict=True)])


def saved(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "table.csv"
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252", "cp1251"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, end):
    assert values(saved(tmp_path, PLAIN.replace("\n", end), encoding)) == pytest.approx(np.array(EXPECTED))
    case = saved(tmp_path, f'format = 1{end}T = "20 °C"{end}', encoding)
    assert read_toml(case, 1) == {"T": "20 °C"}


@pytest.mark.parametrize(
    "text",
    [
        "T (°C);p (kPa)\n20,5;101,325\n-3;1.200,5\n",
        "t in °C\tP [KPA]\n20.5\t101.325\n−3\t1 200.5\n",
        "Test stand, March\n\nT,note,p\n°C,,kPa\n20.5,dry,101.325\n,,\n-3,,1200.5\n\n",
        'sep=,\n"T [degC]", "p [kPa]",\n"20,5","101,325",\n-3,"1200,5",\n',
        "T,p\n20.5 degC,101325\n270.15,12.005 bar\n",
    ],
)
def test_layouts(tmp_path, text):
    assert values(saved(tmp_path, text)) == pytest.approx(np.array(EXPECTED))


def test_workbook_with_a_cover_sheet_and_a_title(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in (["March"], [], ["T [°C]", "p [kPa]"], [20.5, 101.325], [], ["-3", 1200.5]):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert values(tmp_path / "a.xlsx") == pytest.approx(np.array(EXPECTED))
    assert tables.read_table(tmp_path / "a.xlsx", known, "").lines == [4, 6]


def test_a_cell_shown_as_a_percentage_is_not_divided_twice(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["p [%]"])
    book.active.append([0.85])
    book.active["A2"].number_format = "0%"
    book.save(tmp_path / "a.xlsx")
    table = tables.read_table(tmp_path / "a.xlsx", known, "")
    assert table.numbers(table.columns[0], "") == pytest.approx([0.85])


def test_dataframe():
    assert values(pd.DataFrame({"T [°C]": [20.5, -3], "p": [101325, 1200500]})) == pytest.approx(np.array(EXPECTED))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T;p\n300;101.325\n", "line 2.*thousands separator"),
        ("T,p\n300,1\n300,5,1,2\n", "line 3 has 4 cells"),
        ("T,p\n\n300,#DIV/0!\n", "line 3.*not a number"),
        ("T [bar],p\n1,1\n", "line 2.*wrong dimension"),
        ("a,b\n1,2\n", "no header with T and p"),
        ("T,p\n", "no rows"),
        ("", "no header"),
        ("T,p\n1,2\n3,4\0\n", "not a text file"),
        ("PK\x03\x04 cut short", "workbook"),
    ],
)
def test_refusals_name_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        values(saved(tmp_path, text))


def test_a_file_past_the_limit_is_refused(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(tables.LARGEST + 1)
    with pytest.raises(InputError, match="20 MB at most"):
        values(tmp_path / "large.csv")


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=5), st.sampled_from([",.", ".,", " ,", "'."]))
def test_grouped_numbers_come_back(cents, marks):
    cells = [f"{cent / 100:,.2f}".translate(str.maketrans(",.", marks)) for cent in cents]
    table = tables.parse_table("T;p\n" + "".join(f"1;{cell}\n" for cell in cells), "text", known, "")
    assert table.numbers(table.columns[1], "Pa").tolist() == [cent / 100 for cent in cents]


@pytest.mark.parametrize(
    ("last", "kept"),
    [
        ("Total,63,9", 3),
        ("Mittelwert,21,3", 3),
        ("Yhteensä,63,9", 3),
        (",21,3", 3),
        ("Max,22,4", 3),
        ("Max,30,4", 4),
        ("4,21,3", 4),
    ],
)
def test_a_row_that_sums_up_the_others_is_left_out(tmp_path, last, kept):
    table = tables.read_table(saved(tmp_path, f"run,T [C],p [bar]\n1,20,2\n2,21,3\n3,22,4\n{last}\n"), known, "")
    notes = drop_summaries(table)
    assert (len(table.lines), len(table.columns[0].cells), len(notes)) == (kept, kept, 4 - kept)


def test_a_frames_statistics_are_left_out_but_not_a_test_that_is_called_average():
    frame = pd.DataFrame({"load": ["low", "average", "high"], "T": [300, 310, 320], "p": [1e5, 2e5, 3e5]})
    table = tables.read_table(pd.concat([frame, frame.describe()]), known, "")
    drop_summaries(table)
    assert table.lines == [0, 1, 2]
