"""Only the settings in service are read from an engineer's own table."""

import openpyxl
import pytest
from own_tables import inputs, read, table, turned
from support import numbers, run

from xlcoord import calculate


@pytest.mark.parametrize(
    "sheets",
    [
        "Relay|Case|CT|Curve|PS (%)|TMS\nR|Existing|200/1|SI|50|0.1\nR|Recommended|200/1|SI|75|0.7",
        "Relé|RTC|Ajuste|Curva|Toma (%)|Dial\nR|200/1|Propuesto|SI|75|0.7\n||Actual|SI|50|0.1",
        "Relay|CT|Test|Curve|PS (%)|TMS\nR|200/1|As found|SI|75|0.7\n||As left|SI|50|0.1",
        "Relay|CT|Curve|PS (%)|TMS\nNew settings\nR|200/1|SI|75|0.7\nPresent settings\nR|200/1|SI|50|0.1",
        "Relay|CT|Curve|PS (%)|TMS\nR (proposed)|200/1|SI|75|0.7\nR|200/1|SI|50|0.1",
        "Relay|CT|Curve|Proposed||Existing|\n|||O/C||O/C|\n|||PS (%)|TMS|PS (%)|TMS\nR|200/1|SI|75|0.7|50|0.1",
        "Setting|R|\n|Proposed|Existing\nCT|200/1|\nCurve|SI|SI\nPS (%)|75|50\nTMS|0.7|0.1",
        "Setting|Proposed|Existing\nCT|200/1|200/1\nCurve|SI|SI\nPS (%)|75|50\nTMS|0.7|0.1",
        "Relay|CT|Curve|As found PS (%)|As found TMS|As left PS (%)|As left TMS\nR|200/1|SI|75|0.7|50|0.1",
        "Relé|RTC|Curva|Ajustes propuestos||Existentes|\n|||Toma (%)|Dial|Toma (%)|Dial\nR|200/1|SI|75|0.7|50|0.1",
        "Proposed\nRelay|CT|Curve|PS (%)|TMS\nR|200/1|SI|75|0.7\n\nRelay|CT|Curve|PS (%)|TMS\nR|200/1|SI|50|0.1",
    ],
)
def test_only_the_settings_in_service_are_read(tmp_path, sheets):
    first, *others = sheets.split("\n\n")
    result = read(tmp_path, first, **dict(zip(["Sheet2"], others, strict=False)))
    assert result["problems"] == [] and inputs(result, "existing_tap", "existing_dial") == [(0.5, 0.1)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Relays", "Relay|Case|Curve|I> (A)|TMS\nR|Existing|SI|300|0.1\nR|Proposed|SI|345|0.1"),
        ("PVD11", "Bus|Case|CT|Rct|Lead resistance|Icc 3F|87L\n1|Actual|2000/5|0.7|0.3|9000|155\n|New|||||345"),
    ],
)
def test_a_proposal_that_is_not_read_is_kept(tmp_path, name, text):
    assert read(tmp_path, text, name)["problems"] == []
    run("recalc", tmp_path / "a.xlsx", "--out", tmp_path, "--plots", "none")
    run("new", tmp_path / "b.xlsx", "--from", tmp_path / "a.xlsx")
    for path in (tmp_path / "a.results.xlsx", tmp_path / "b.xlsx"):
        cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet.values for cell in row]
        assert cells.count("345") == 1 and calculate(path)["notes"] == []


def test_proposals_alone_are_checked_under_a_title_or_once_a_mapping_says_so(tmp_path):
    titled = read(tmp_path, "Recommended settings\nRelay|Curve|I> (A)|TMS\nR|IEC SI|300|0.1")
    assert "as if they were in service" in str(titled["notes"])
    marked = "Relay|Curve|I> (A)|TMS|Status\nR|IEC SI|300|0.1|New"
    assert numbers(read(tmp_path, marked, Headings="Heading|Means|Value\nNew||Existing")) == numbers(titled)


def statuses(result):
    return {each["name"]: each["status"] == "error" for each in result["devices"]}


@pytest.mark.parametrize("words", ["Before|After", "Antes|Después", "Old|New", "Antiguo|Nuevo"])
@pytest.mark.parametrize(
    "text",
    [
        "Relay|Case|CT|Curve|PS (%)|TMS\nR|{0}|200/1|SI|75|0.7\nR|{1}|200/1|SI|50|0.1",
        "Relay|CT|Curve|PS (%)|TMS\nR ({0})|200/1|SI|75|0.7\nR ({1})|200/1|SI|50|0.1",
        "Relay|CT|Curve|PS (%)|TMS\n{0}\nR|200/1|SI|75|0.7\n{1}\nR|200/1|SI|50|0.1",
        "Setting|{0}|{1}\nCT|200/1|200/1\nCurve|SI|SI\nPS (%)|75|50\nTMS|0.7|0.1",
        "Relay|CT|Curve|{0}||{1}|\n|||PS (%)|TMS|PS (%)|TMS\nR|200/1|SI|75|0.7|50|0.1",
        "Relay|CT|Curve|PS (%)|TMS {0}|TMS {1}\nR|200/1|SI|50|0.7|0.1",
        "Relay|CT|Curve|PS (%)|TMS|Inst {0} (A)|Inst {1} (A)\nR|200/1|SI|50|0.1|900|1200",
    ],
)
def test_which_side_of_a_change_is_in_service_is_asked(tmp_path, text, words):
    result = read(tmp_path, text.format(*words.split("|")))
    assert "in service" in str(result["problems"]) and all(statuses(result).values())


def test_a_mapping_says_that_the_change_was_made(tmp_path):
    text = "Relay|Case|CT|Curve|PS (%)|TMS\nR|Before|200/1|SI|75|0.7\nR|After|200/1|SI|50|0.1"
    result = read(tmp_path, text, Headings="Heading|Means|Value\nAfter||Existing")
    assert result["problems"] == [] and inputs(result, "existing_dial") == [(0.1,)]


@pytest.mark.parametrize("lay_out", [list, turned])
@pytest.mark.parametrize(
    "mark", ["Status|Out of service", "Estado|Fuera de servicio", "State|Spare", "Status|Disabled", "En servicio|No"]
)
def test_a_device_out_of_service_is_left_out_and_named(tmp_path, mark, lay_out):
    heading, words = mark.split("|")
    text = f"Relay|{heading}|Curve|I> (A)|TMS\nR|In service|SI|300|0.1\nS|{words}|SI|300|0.1\nT||SI|300|0.1"
    result = read(tmp_path, lay_out(table(text)), "Relays")
    assert statuses(result) == {"R": False, "T": False} and words in str(result["notes"])


@pytest.mark.parametrize(
    ("rows", "asked"),
    [
        ("Remarks\nR|SI|300|0.1|\nS|SI|300|0.1|Out of service since May", ["S"]),
        ("Status\nR|SI|300|0.1|\nS|SI|300|0.1|Disabled", ["S"]),
        ("Notas\nR|SI|300|0.1|\nReserva 2|SI|300|0.1|", ["Reserva 2"]),
        ("Notas\nR|SI|300|0.1|\nFuera de servicio\nS|SI|300|0.1|", ["S"]),
        ("Status\nSpare\nR|SI|300|0.1|\nReserva|SI|300|0.1|In service", []),
        ("Reclosing\nR|SI|300|0.1|Disabled", []),
    ],
)
def test_a_mark_that_may_not_be_of_the_whole_device_is_asked(tmp_path, rows, asked):
    result = read(tmp_path, f"Relay|Curve|I> (A)|TMS|{rows}")
    assert [name for name, is_asked in statuses(result).items() if is_asked] == asked and "R" in statuses(result)


def test_a_line_out_of_service_stays_in_the_network(tmp_path):
    text = "Name|From bus|To bus|Length (km)|Status\nL1|A|B|2|In service\nL2|A|B|2|Out of service"
    rows = read(tmp_path, text, "Lines", Buses="Name|kV\nA|11\nB|11")["inputs"]["Lines"]
    assert [row.get("in_service") for row in rows] == [None, False]
