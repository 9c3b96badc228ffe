"""Whatever worked against a release still does. Its Excel functions are in test_frozen_samples.py."""

import pytest
from public_surface import FROZEN, public_surface
from support import DATA


@pytest.mark.parametrize("frozen", sorted(DATA.glob(f"format-*/{FROZEN}")), ids=lambda path: path.parent.name)
def test_every_name_flag_and_json_key_is_still_there(frozen, tmp_path):
    promised = frozen.read_text(encoding="utf-8").splitlines()
    assert promised and sorted(set(promised) - public_surface(frozen.parent, tmp_path)) == []
