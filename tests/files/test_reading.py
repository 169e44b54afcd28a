"""Files as people save them give the same table as a clean one."""

import csv
import datetime
import gzip
import io

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from goldsmith.files.errors import FileError
from goldsmith.files.reading import open_source
from goldsmith.files.splitting import split
from goldsmith.files.table import Hints, Notes

COLUMNS = ["cluster_id", "name", "code"]
ROWS = [["1", "Müller, Jörg", "007"], ["1", 'A "B"; C', "1E5"], ["2", " two\nlines ", ""]]


def read(path, **hints):
    notes = Notes()
    with open_source(path) as source:
        table = source.table(Hints(key_names=frozenset({"clusterid"}), **hints), notes)
        rows = list(map(list, table.rows(notes)))
    return list(table.columns), rows, list(notes.warnings())


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "records"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def delimited(delimiter=",", end="\n", header=COLUMNS, **options):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=end, **options)
    writer.writerows([header, *ROWS])
    return text.getvalue()


SAVED_AS = {
    "clean": delimited(),
    "semicolons": delimited(";"),
    "tabs": delimited("\t"),
    "bars": delimited("|"),
    "declared": "sep=^\r\n" + delimited("^"),
    "crlf": delimited(end="\r\n"),
    "cr": delimited(end="\r", quoting=csv.QUOTE_ALL),
    "no last newline": delimited()[:-1],
    "title": "Customers, by cluster_id\nMade up;;\n\n" + delimited(";"),
    "title with a key": "Key:,cluster_id,\n" + delimited(),
    "empty rows": "\n,,\n" + delimited(end="\n,,\n \n"),
    "padded header": delimited(header=[" cluster_id", "name\xa0", " code "]),
    "gzip": gzip.compress(delimited().encode()),
    **{
        encoding: delimited(quoting=csv.QUOTE_ALL).encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_way_of_saving_gives_the_same_table(saved, form):
    assert read(saved(SAVED_AS[form]))[:2] == (COLUMNS, ROWS)


@pytest.mark.parametrize(
    ("line", "row", "warning"),
    [
        ("1,a,b,c", ["1", "a", "b,c"], "too many"),
        ("1,a,b,", ["1", "a", "b"], "too many"),
        ("1,a", ["1", "a", None], "too few"),
        ('1,"Al "Bud" Lee, Jr",x', ["1", 'Al "Bud" Lee, Jr', "x"], "quotes"),
        ('1,"Bud" Lee,"x"', ["1", '"Bud" Lee', "x"], "quotes"),
        ('1,"never closed,x', ["1", '"never closed', "x"], "quotes"),
        (r'1,"a \"b\", c",C:\d', ["1", 'a "b", c', r"C:\d"], "quotes"),
    ],
)
def test_a_damaged_row_is_kept_and_reported_and_spares_the_next(saved, line, row, warning):
    text = f'cluster_id,name,code\n0,"two\nlines",z\n{line}\n2,"b",y\n'
    _, rows, [reported] = read(saved(text))
    assert rows == [["0", "two\nlines", "z"], row, ["2", "b", "y"]]
    assert reported.startswith(f"line 4: {warning}")


@given(st.lists(st.lists(st.text('a,"\\\n\r '), min_size=3, max_size=3)))
def test_well_formed_rows_are_never_mended(rows):
    text = io.StringIO(newline="")
    csv.writer(text).writerows(rows)
    text.seek(0)
    assert [row.fields for row in split(text, ",", width=3)] == rows


def test_spaces_after_delimiters_go_only_if_every_row_has_them(saved):
    assert read(saved('cluster_id, name\n1, "Lee, M"\n2, x\n'))[1] == [["1", "Lee, M"], ["2", "x"]]
    assert read(saved("cluster_id, name\n1, a\n2,b\n"))[1] == [["1", " a"], ["2", "b"]]


def test_repeated_and_missing_names_lose_no_column(saved):
    columns, rows, _ = read(saved(",cluster_id,a,a,a_4\n0,1,2,3,4\n"))
    assert columns == ["column_1", "cluster_id", "a", "a_4_", "a_4"]
    assert rows == [list("01234")]


def test_a_directory_of_parts_is_one_table(tmp_path):
    for name, text in {
        "part-0.csv": delimited(),
        "part-1.csv": delimited(),
        "_SUCCESS": "",
    }.items():
        (tmp_path / name).write_text(text, "utf-8")
    assert read(tmp_path)[1] == ROWS * 2


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Иванов Иван", "cp1251"),
        ("山田太郎", "shift_jis"),
        ("Hélène Piña à Zürich èté Bénédicte Åse Françoise", "cp850"),
    ],
)
def test_another_encoding_is_asked_for_and_not_guessed(saved, text, encoding):
    path = saved(f"cluster_id,name\n1,{text}\n".encode(encoding))
    with pytest.raises(FileError, match=r"line 2 .*--encoding"):
        read(path)
    assert read(path, encoding=encoding)[1] == [["1", text]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        ("cluster_id,a\n1,é\n".encode() + "2,é\n".encode("cp1252"), "line 3 is not UTF-8"),
        (b'{"a": 1}\n{"a": \n', "line 2 is not valid JSON"),
        (b'{"a": 1}\n7\n', "line 2 must hold an object"),
        (b'{"a": 1, "a": 2}\n', "one key twice"),
        (b"PAR1 cut short", "Parquet"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0", r"\.xls"),
        (gzip.compress(b"cluster_id\n1\n")[:-6], "gzip"),
    ],
)
def test_an_unreadable_file_names_the_cause(saved, content, cause):
    with pytest.raises(FileError, match=cause):
        read(saved(content))


def test_json_numbers_keep_their_spelling(saved):
    lines = ['{"a": 1E5, "b": [1.10, "é"]}', '{"c": false, "a": 12345678901234567890123}']
    rows = [["1E5", '[1.10, "é"]', None], ["12345678901234567890123", None, "false"]]
    assert read(saved("\n\n".join(lines)))[:2] == (["a", "b", "c"], rows)
    assert read(saved("[\n" + ",\n".join(lines) + "]"))[1] == rows


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def test_a_sheet_is_read_as_it_is_shown(tmp_path):
    path = tmp_path / "book.xlsx"
    row = [9780072263350.0, 501, 0.1 + 0.2, datetime.date(2020, 3, 4), True, "007"]
    book = workbook(path, Notes=[["Made up"]], Data=[["Title"], [], ["Cluster ID", *"abcde"], row])
    book["Data"]["B4"].number_format = "00000"
    book.save(path)
    assert read(path)[1] == [["9780072263350", "00501", "0.3", "2020-03-04", "true", "007"]]


def test_two_likely_sheets_need_a_flag(tmp_path):
    path = tmp_path / "book.xlsx"
    workbook(path, May=[COLUMNS, ROWS[0]], June=[COLUMNS, ROWS[1]])
    with pytest.raises(FileError, match=r"'May', 'June'.*--sheet"):
        read(path)
    assert read(path, sheet="june")[1] == [ROWS[1]]


def test_a_formula_with_no_value_is_not_read_as_empty(tmp_path):
    workbook(tmp_path / "book.xlsx", Data=[COLUMNS, [1, "=1+1", "x"]])
    with pytest.raises(FileError, match="B2 is a formula"):
        read(tmp_path / "book.xlsx")
