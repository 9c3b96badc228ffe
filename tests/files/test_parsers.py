"""Seeded fuzzing of the number, ratio and header parsers."""

import contextlib

from hypothesis import given
from hypothesis import strategies as st

from xlcoord.core.columns import CT_RATIO, FAULT_3PH, BadValue, Ratio
from xlcoord.reading.headers import meaning_of
from xlcoord.reading.register import _parse
from xlcoord.reading.values import Context, parse_cell
from xlcoord.tables.sheets import TABLES

COLUMNS = [(table, key, column) for table in TABLES.values() for key, column in table.columns.items()]
KINDS = list({column.kind: column for _, _, column in COLUMNS}.values())
NOISE = st.text() | st.text("0123456789.,;:/-+eE kAVΩ%'", max_size=14)


@given(
    st.integers(100, 299_999),
    st.sampled_from(["", "5", "25", "1250"]),
    st.sampled_from([".", ","]),
    st.sampled_from(["", " ", "other"]),
    st.booleans(),
)
def test_a_current_is_read_right_or_refused(whole, fraction, mark, thousands, mark_is_known):
    group = {".": ",", ",": "."}[mark] if thousands == "other" else thousands
    text = f"{whole:,}".replace(",", group) + (mark + fraction if fraction else "")
    try:
        assert parse_cell(text, FAULT_3PH, Context(mark if mark_is_known else None)) == float(f"{whole}.{fraction}")
    except BadValue:
        assert not mark_is_known and thousands == "other" and not fraction


@given(st.integers(1, 240), st.sampled_from([1, 5]), st.sampled_from(["{}/{}", "{} : {} A", "{}A/{}A", "'{}-{}"]))
def test_ratios(fifties, secondary, form):
    assert parse_cell(form.format(50 * fifties, secondary), CT_RATIO) == Ratio(50 * fifties, secondary)


@given(NOISE | st.floats() | st.booleans() | st.integers() | st.datetimes(), st.sampled_from([None, ".", ",", ""]))
def test_any_cell_gives_a_value_or_a_message(cell, mark):
    for column in KINDS:
        with contextlib.suppress(BadValue):
            value = column.check(parse_cell(cell, column, Context(mark)))
            assert column.kind != "number" or value is None or column.admits(value)
    assert isinstance(_parse(cell)[0], dict)


@given(
    st.sampled_from(COLUMNS),
    st.sampled_from(["en", "es"]),
    st.sampled_from([str.upper, str.lower, str.title]),
    st.sampled_from([" ", "  ", "_", "\n"]),
)
def test_headings_in_any_case_and_spacing(entry, lang, case, space):
    table, key, column = entry
    heading = case(column.heading(lang)).replace(" ", space).translate(str.maketrans("áéíóúÁÉÍÓÚ", "aeiouAEIOU"))
    assert meaning_of(heading, table)[:3] == (key, "", 1)


@given(NOISE, st.sampled_from(list(TABLES.values())))
def test_any_heading_means_a_column_or_nothing(heading, table):
    meaning = meaning_of(heading, table)
    assert meaning is None or meaning.key in (*table.columns, "(result)")
