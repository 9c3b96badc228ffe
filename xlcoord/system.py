"""What the computer says of its user."""

import os
import re
import sys

from xlcoord.core.messages import LANGUAGES, Language


def system_language() -> Language:
    """The user's, by the variables that gettext reads or else by Windows' display language; else English."""
    name = next(filter(None, map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), "")
    if sys.platform == "win32" and not name:
        import ctypes
        import locale

        # The low bits are the language, whatever the country; 0x400 is its first country.
        name = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF | 0x400, "")
    return next((code for each in name.split(":") if (code := re.split("[-_.@]", each)[0]) in LANGUAGES), "en")
