"""What could change a number in an engineer's own table is asked."""

import pytest
from own_tables import read
from support import places, run

from xlcoord import calculate


def test_a_question_is_still_open_in_the_template(tmp_path):
    rows = [
        "Relay|CT|Curve|Pickup|Inst|Winter TMS",
        "R|400/5|IEC VI|1.5||",
        "S|400/5|IEC VI|480|10|",
        "T||IEC VI|480||0.1",
    ]
    asked = read(tmp_path, "\n".join(rows))
    run("new", tmp_path / "b.xlsx", "--from", tmp_path / "a.xlsx")
    assert [each["status"] for result in (asked, calculate(tmp_path / "b.xlsx")) for each in result["devices"]] == [
        "error"
    ] * 6


@pytest.mark.parametrize(
    ("text", "cell", "question"),
    [
        ("Relay|CT|Curve|Pickup (pri A)|PS (%)|TMS\nR|400/1|IEC VI|300|100|0.1", "D2", "more than once"),
        ("Relay|CT|Curve|Pickup (pri A)|Time dial\nR|400/5|Very inverse|300|3", "C2", "American"),
        ("Relay|CT|Curve|Pickup (pri A)|TMS|Icc\nR|400/5|IEC VI|300|0.1|4.2", "F2", "in kA"),
        ("Relay|CT|Curve|Pickup (pri A)|TMS|Summer inst\nR|400/5|IEC VI|300|0.1|2000", "F2", "Summer inst"),
        ("Relay|CT|Curve|Pickup (A)|TMS|I>> (A)|I>>> (A)\nR|400/5|IEC VI|300|0.1|2000|5000", "G2", "further stage"),
        ("Relay|Curve|I> (A)|TMS|I>> (A)|t>> (s)|I>>> (A)|Time\nR|IEC VI|300|0.1|2000|0.3|5000|0.1", "G2", "its time"),
        ("Relay|Stage|Curve|Current (pri A)|Time\nR|I>|IEC VI|300|0.2\n|I>>|DT|3000|0.05", "E2", "dial"),
        ("Relay|Curve|I> (A)|TMS|Stage 2 pickup (A)|Stage 2 TMS\nR|IEC VI|300|0.1|2000|0.2", "E2", "inverse curve"),
        ("Relay|Curve|I> (A)|TMS|I>> (A)|I>> curve\nR|IEC VI|300|0.1|2000|IEC EI", "E2", "inverse curve"),
        ("Relay|Curve|I> (A)|TMS|Iph>> (A)\nR|IEC VI|300|0.1|2000", "E2", "Instantaneous"),
        ("Relay|CT|Curve|Current (A)|TMS\nR|400/5|IEC VI|300|0.1", "D2", "Current (A)"),
        ("Relé|Estado|Curva|Arranque (A)|Dial\nR|Propuesto|IEC SI|300|0.1\nS|Actual|IEC SI|300|0.1", "D2", "marked"),
        ("Relay|Curve|I> (A)|TMS|Remarks\nR|IEC SI|300|0.1|\nS|IEC SI|300|0.1|Recommended", "C3", "marked"),
        ("Relay|Curve|I> (A)|TMS\nR|IEC SI|300|0.1\nProposed settings\nS|IEC SI|300|0.1", "C4", "marked"),
        ("Relay|CT|Curve|Pickup (pri A)|TMS|Fault level\nR|400/5|IEC VI|200|0.1|250", "F2", "in MVA"),
        ("Relay|CT|Curve|Pickup (pri A)|Faktor\nR|400/5|IEC VI|300|0.1", "E2", "Faktor"),
        ("Relay|CT|Curve|Pickup (pri A)|TMS\nR|400/5|IDMT|300|0.1", "C2", "IEC SI"),
        ("Relay|CT|Curve|Pickup (A)|TMS|I>> (A)|Time\nR|400/5|IEC VI|300|0.1|2000|0.3", "G2", "Instantaneous time"),
        ("Relay|CT|Curve|Pickup (A)|TMS|I>> armed|I>> (A)\nR|400/5|IEC VI|300|0.1|no|2000", "G2", "switch"),
        ("Relay|Curve|Pickup (A)|TMS|Delay (ms)\nR|IEC Def. Time|300|1|400", "E2", "differs"),
        ("Relay|Curve|Pickup (A)|TD|Time adder\nR|U3|300|1|0.1", "E2", "adds a time"),
        ("Relay|CT|Curve|Pickup (x FLC)|TMS\nR|400/5|IEC VI|1.25|0.1", "D2", "in service"),
        ("Relay|Curve|I> (A)|TMS|Io> (A)|EF factor\nR|IEC VI|300|0.1|60|0.2", "F2", "EF factor"),
        ("Relay|CT|Curve|Old pickup (A)\nR|400/5|IEC VI|300", "D2", "in service"),
        ("Relay|CT|ANSI|Curve|Pickup (A)|TMS\nR|400/5|51|IEC VI|300|0.1\nR||50||x|", "E2", "in row 3"),
        ("Relay|CT|Curve|Pickup (pri A)|TMS|TD\nR|400/5|IEC VI|300|0.1|2", "E1", "both mean"),
        (
            "Relay|CT|Curve|Pickup (A)|TMS\nR|400/5|IEC VI|300|0.1\nRelay|CT|Curve|PS (%)|TMS\nS|400/5|IEC VI|75|1",
            "A3",
            "other headings",
        ),
        ("Relay|R|S\nCT|400/5|400/5\nCurve|IEC VI|IEC VI\nPickup (A)|300|300\nTMS|0.1|abc", "C5", "not a number"),
    ],
)
def test_what_could_change_a_number_is_asked_at_its_cell(tmp_path, text, cell, question):
    result = read(tmp_path, text)
    assert places(result) == [("Sheet1", cell)] and question in result["problems"][0]["message"]
