"""The mapping of an engineer's own headings, and the preview that drafts it."""

import json

from own_tables import F1, M, inputs, read, table
from support import places, recalc, run, write_csv, write_xlsx

from xlcoord import calculate

FOREIGN = table("Feld|Wandler|Anregung|Faktor|Kennlinie|Load\nF1|200/5|6.25|0.1|stark|x\nM|600/5|5|0.2|IEC SI|y")
MAPPING = table("""
Sheet | Heading   | Means                | Value
      | Wandler   | CT ratio             |
      | Anregung  | Pickup (secondary A) |
      | Faktor    | existing_dial        |
      | Kennlinie | Curva                |
      | Load      | ignore               |
      | stark     |                      | IEC VI
      |           | Maximum fault (kA)   | 4.2
notes |           | ignore               |
""")


def test_a_mapping_is_written_once_for_every_study(tmp_path):
    for name in "ab":
        write_xlsx(tmp_path / "in" / f"{name}.xlsx", Daten=FOREIGN, notes=[F1 | {"name": "Z"}])
    given = recalc(tmp_path, tmp_path / "in", "--mapping", write_csv(tmp_path / "mine.csv", MAPPING))
    write_csv(tmp_path / "in" / "Encabezados.csv", MAPPING, delimiter=";")
    for status, studies in (given, recalc(tmp_path, tmp_path / "in")):
        assert status == 0 and [inputs(each, "name", "curve", "existing_tap", "fault_max_a") for each in studies] == (
            [[("F1", "IEC VI", 6.25, 4200), ("M", "IEC SI", 5, 4200)]] * 2
        )


def test_a_mapping_with_a_slip_reads_nothing(tmp_path):
    result = read(tmp_path, [F1, M], "Relays", Headings="Heading|Means\nFaktor|existing_dail")
    assert places(result) == [("Headings", "B2")] and "existing_dial" in result["problems"][0]["message"]
    assert result["devices"] == []


def test_the_preview_and_its_draft(tmp_path):
    rows = table("Relay|Site|CT|Curve|I> (xIn)|Winter TMS\nF1|Hill|200/5|IEC VI|1.25|0.1")
    path, draft = write_csv(tmp_path / "mine.csv", rows), tmp_path / "Headings.csv"
    result = run("preview", path, "--write", draft)
    lines = [" ".join(line.split()) for line in result.stdout.split("\n")]
    assert result.exit_code == 2 and {
        "“mine” is read as Relays. Rows: 1.",
        "B1 Site -> ignored Hill",
        "E1 I> (xIn) -> Existing tap (A), from × In 6.25",
        "F1 Winter TMS -> ignored; is it “Existing dial”? 0.1",
    } <= set(lines)
    assert places(calculate(path)) == [("mine", "F2")]
    draft.write_bytes(draft.read_bytes().replace(b"Winter TMS,,", b"Winter TMS,Existing dial,"))
    result = run("preview", path, "--json")
    last = json.loads(result.stdout)["studies"][0]["sheets"][0]["columns"][-1]
    assert result.exit_code == 0 and (last["key"], last["values"]) == ("existing_dial", ["0.1"])
    assert run("preview", path, "--write", draft).exit_code == 2 and b"Existing dial," in draft.read_bytes()
