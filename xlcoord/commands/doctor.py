"""`xlcoord doctor` and `xlcoord rebind`: find and mend what keeps a live workbook from running."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from xlcoord.commands.language import language_for
from xlcoord.core.text import Language, Text
from xlcoord.excel.binding import rebound
from xlcoord.excel.diagnosis import Machine, check_machine, check_workbook
from xlcoord.reading.grid import UnreadableFile
from xlcoord.reading.reader import read_bytes
from xlcoord.report import console
from xlcoord.report.files import OutputError, replace_together
from xlcoord.tables.table import WORDS


def doctor(files: Sequence[Path], asked: Language | None) -> int:
    lang = language_for(asked, files)
    machine, screen = Machine(), console.make_console()
    checks = [*check_machine(machine), *(check for file in files for check in check_workbook(file, machine))]
    for check in checks:
        console.say(
            screen, f"{WORDS[check.status].render(lang):<9} {check.subject.render(lang)}", console.STYLES[check.status]
        )
        if check.cure:
            console.say(screen, check.cure.render(lang), indent=10)
    if not files:
        console.say(screen, Text("commands.check_workbook_too_xlcoord").render(lang))
    return int(any(check.status == "fail" for check in checks))


def rebind(files: Sequence[Path], asked: Language | None) -> int:
    lang = language_for(asked, files)
    status = 0
    for file in files:
        try:
            old = read_bytes(file)
            new = rebound(old)
            # Not ending in .xlsm, the copy is never taken for a study.
            backup = next(
                path for number in count(1) if not (path := file.with_name(f"{file.name}.{number}.bak")).exists()
            )
            replace_together({backup: old, file: new})
        except (UnreadableFile, OutputError) as error:
            console.say(console.make_console(stderr=True), f"{file}: {error.text.render(lang)}", "bold red")
            status = 2
        else:
            message = Text("commands.now_uses_installation")
            console.say(console.make_console(), message(file=file, backup=backup).render(lang))
    return status
