"""Whatever worked against a release still does. Its Excel functions are in test_frozen_samples.py."""

import pytest
from public_surface import FROZEN, public_surface
from support import DATA


@pytest.mark.parametrize("frozen", sorted(DATA.glob(f"format-*/{FROZEN}")), ids=lambda path: path.parent.name)
def test_every_name_flag_and_json_key_is_still_there(frozen, tmp_path):
    promised, found = frozen.read_text(encoding="utf-8").splitlines(), public_surface(frozen.parent, tmp_path)
    null = found - {line.split(": ")[0] for line in found if ": " in line}  # as a corrected result may be
    assert promised and [line for line in promised if line not in found and line.split(": ")[0] not in null] == []
