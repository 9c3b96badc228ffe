"""Whatever a file holds, it gives a network or a refusal; and the same network however it was saved."""

import json
import random
from contextlib import suppress
from functools import cache

import pandapower as pp
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandapower_oracle import random_net
from sample_exports import PLANT, TOWN, dgs_text, read, town, worked
from support import run

from xlcoord.importing.dgs.file import MOST_LINES
from xlcoord.importing.refresh import refreshed
from xlcoord.reading.files.limits import MOST_FILE_MB
from xlcoord.reading.grid import UnreadableFile
from xlcoord.study import Study

DGS = dgs_text(TOWN)
ODD = ["", "0", "-1", "2", "7", "1e400", "1e-400", "1e14", "nan", "x", "##k", '"', "1,5", "Total", "#N/A", "=1", "ZN"]


@cache
def pandapower_json():
    net = random_net(random.Random(0))
    net.bus.loc[0, "name"] = "Peña"
    for key in [
        key for key in net if key.startswith("res_") or key == "std_types" or getattr(net[key], "empty", False)
    ]:
        del net[key]
    return pp.to_json(net).replace("\\\\u00f1", "ñ")


def survives(content, suffix):
    with suppress(UnreadableFile):
        imported = read(content, suffix)
        study, _ = refreshed(Study(), imported, "es")
        assert not any(row.problems for row in study.rows("ImportReport"))
        return imported


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8-sig", "\n"), ("cp1252", "\r\n"), ("cp850", "\r"), ("utf-16", "\r\n"), ("utf-16-be", "\n")],
)
def test_encoding_line_ending_and_decimal_mark_change_nothing(encoding, line_end):
    commas = dgs_text(TOWN, mark=",")
    for text, other, suffix in ((DGS, commas, ".dgs"), (pandapower_json(), pandapower_json(), ".json")):
        assert "ñ" in other
        assert read(other.replace("\n", line_end).encode(encoding), suffix).tables == read(text, suffix).tables


def test_quoted_names_and_padding_from_a_spreadsheet_are_read():
    padded = dgs_text(town(ElmTerm={"Shop": {"loc_name": '"Shop; 2"'}})).replace("\n", ";;\n")
    assert "Shop; 2" in {row["name"] for row in read(padded).tables["Buses"]}


def test_a_dgs_file_cut_anywhere_is_refused_or_told_unless_nothing_is_lost():
    whole, content = read(DGS).tables, DGS.encode()
    for size in [*range(0, len(content), 7), *range(len(content) - 12, len(content))]:
        if (imported := survives(content[:size], ".dgs")) and imported.tables != whole:
            assert any("If it was cut" in str(line.detail) for line in imported.report), size
            assert size > len(content) - 4


@given(st.data())
def test_a_cut_json_file_is_refused(data):
    with pytest.raises(UnreadableFile):
        read(pandapower_json()[: data.draw(st.integers(0, len(pandapower_json()) - 1))], ".json")


@given(st.randoms(use_true_random=True))
def test_any_dgs_fields_give_a_network_or_a_refusal(rng):
    lines = [line.split(";") for line in dgs_text(town(**PLANT)).split("\n")]
    for _ in range(rng.randint(1, 4)):
        fields = rng.choice(lines)
        fields[rng.randrange(len(fields))] = rng.choice(ODD)
    if imported := survives("\n".join(map(";".join, lines)), ".dgs"):
        worked(imported)


@given(st.randoms(use_true_random=True))
def test_any_json_cells_give_a_network_or_a_refusal(rng):
    document, odd = (
        json.loads(pandapower_json()),
        [*ODD, None, 0, -1, 1e300, 0.5, True, [], {"_module": "os"}, "\ud800"],
    )
    tables = [each for each in document["_object"].values() if isinstance(each, dict) and "orient" in each]
    for table in rng.sample(tables, rng.randint(1, 3)):
        parts = json.loads(table["_object"])
        holder = rng.choice([parts["index"], parts["columns"], parts["data"], *rng.choices(parts["data"], k=12)])
        holder[rng.randrange(len(holder))] = rng.choice(odd)
        table["_object"] = json.dumps(parts)
    survives(json.dumps(document), ".json")


@given(st.sampled_from([".dgs", ".json"]), st.floats(0, 1), st.integers(0, 40), st.binary(max_size=20))
def test_any_damaged_bytes_give_a_network_or_a_refusal(suffix, where, lost, noise):
    content = (DGS if suffix == ".dgs" else pandapower_json()).encode()
    start = int(where * len(content))
    survives(content[:start] + noise + content[start + lost :], suffix)


REFUSED = {
    "empty.dgs": (b"", "empty"),
    "picture.dgs": (b"\x89PNG\r\n\x1a\n\x00\x00", "not a DGS"),
    "table.dgs": (b"name;kv\nA;20\n", "not a DGS"),
    "row.dgs": (DGS.encode()[:-20], "cut or damaged"),
    "types.dgs": (DGS[: DGS.index("$$TypTr2")].encode(), "cut or incomplete"),
    "number.dgs": (DGS.replace("4.5", "4.5 km").encode(), "“L1”: dline cannot be “4.5 km”"),
    "long.dgs": (DGS.encode() + b"\n" * MOST_LINES, "limit"),
    "project.pfd": (b"\x01\x02", "Export it"),
    "results.json": (b'{"studies": []}', "not a pandapower"),
    "nested.json": (b"[" * 100_000, "not a pandapower"),
    "cut.json": (b'{"_module": "pandapower.auxiliary",\n "_obj', "line 2"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_file_and_the_cause_and_writes_nothing(tmp_path, name):
    (tmp_path / name).write_bytes(REFUSED[name][0])
    result = run("new", tmp_path / "new.xlsx", "--from", tmp_path / name)
    assert result.exit_code == 2 and name in result.stderr and REFUSED[name][1] in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(MOST_FILE_MB * 10**6 + 1)
    assert "limit" in run("new", tmp_path / "new.xlsx", "--from", tmp_path / "huge.json").stderr
