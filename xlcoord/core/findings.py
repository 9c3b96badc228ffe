"""What each finding code means, in a few words. The catalogs hold them, as `DOMAIN.finding.CODE`."""

from functools import cache

from xlcoord.core.messages import catalog, domains
from xlcoord.core.text import Text, literal


@cache
def finding_titles() -> dict[str, Text]:
    keys = (key for domain in domains() for key in catalog(domain, "en") if ".finding." in key)
    return {key.rpartition(".")[2]: Text(key) for key in keys}


def finding_title(code: str) -> Text:
    """The code itself if it is unknown, as one in another version's results may be."""
    return finding_titles().get(code) or literal(code)


@cache
def check_name(code: str) -> Text:
    """What the check behind a finding is about, whatever its outcome. The catalogs hold it as `checks.CODE`."""
    key = f"checks.{code}"
    return Text(key) if key in catalog("checks", "en") else finding_title(code)
