"""Relays, reclosers and fuses just inside and just outside each limit, against an independent judge."""

import os
import random

import pytest
from pair_oracle import applied, edge_rows, spares, tables

from xlcoord import calculate

CLEAR = 1e-3  # a verdict nearer than this to its limit is not held against the engine
UNJUDGED = {"fuse-saving", "no-backup", "pickup-order"}  # warnings that the oracle does not work out


@pytest.mark.parametrize("seed", range(int(os.environ.get("XLCOORD_SEEDS", 30))))
def test_verdicts_and_sheets_agree_with_the_oracle(seed):
    rows, proposals = edge_rows(random.Random(seed)), ("keep-sound", "fastest")[seed % 2]
    result = calculate(tables(rows, proposals=proposals))
    assert result["problems"] == []
    found = {
        (device["name"], each["code"], each["severity"])
        for device in result["devices"]
        for each in device["findings"]
        if each["severity"] != "note" and each["settings"] != ["proposed"]
    }
    before = spares(rows)
    for (name, code, severity), ratio in before.items():
        if abs(ratio - 1) > CLEAR and (severity == "fail" or (name, code, "fail") not in found):
            assert ((name, code, severity) in found) == (ratio < 1), (name, code, severity)

    sheets = [device for device in result["devices"] if device["setting_sheet"]]
    if min(before.values()) > 1 + CLEAR:
        assert {code for _, code, _ in found} <= UNJUDGED
        assert not (sheets and proposals == "keep-sound")
    changed = {device["name"] for device in sheets}
    for (name, code, severity), ratio in spares(list(applied(rows, sheets))).items():
        if severity == "fail" and ratio < 1 - CLEAR:
            assert name not in changed and not (code == "margin" and "D" in changed)
            assert ratio > before[name, code, severity] - CLEAR
