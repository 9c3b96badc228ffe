"""Zones just inside and just outside each limit, against a judge written apart from the engine."""

import os
import random

import pytest
from zone_oracle import JUDGED, MODELS, edge_zone, findings, is_safe, standard_settings

from xlcoord import calculate

COUNT = int(os.environ.get("XLCOORD_SEEDS", 40))


def judged(device, which):
    own = (each for each in device["findings"] if which in (each["settings"] or [which]))
    return {each["code"]: each["severity"] for each in own if each["code"] in JUDGED}


@pytest.mark.parametrize("proposals", ["keep-sound", "fastest"])
@pytest.mark.parametrize("model", MODELS)
def test_verdicts_and_sheets_agree_with_the_oracle(model, proposals):
    rng = random.Random(model + proposals)
    zones = [edge_zone(rng, model) | {"bus": str(index)} for index in range(COUNT)]
    result = calculate({model: zones, "Study": {"proposals": proposals}})
    assert result["problems"] == []
    for zone, device in zip(zones, result["devices"], strict=True):
        values = device["values"]
        assert judged(device, "existing") == findings(model, zone), zone
        if is_safe(model, zone):
            assert values["action"] == "keep" and not device["setting_sheet"], zone
        elif device["setting_sheet"]:
            after = zone | {f"existing_{unit}": values.get(f"proposed_{unit}") for unit in ("v", "a", "ohm")}
            assert is_safe(model, after) and judged(device, "proposed") == findings(model, after), zone
        else:
            assert device["proposed_status"] == "fail", zone
            assert not any(is_safe(model, each) for each in standard_settings(model, zone)), zone
