"""Big and many workbooks, beside openpyxl's bare read and LibreOffice recalculating the same zones as formulas.

With --limits, how time and memory grow, which takes minutes.
"""

import random
import sys
import tempfile
from functools import partial
from pathlib import Path

import xlsxwriter
from measure import bare_read, first_release, in_turn, process, report, xlcoord

KEYS = "substation bus ct_ratio ct_count ct_resistance_ohm ct_knee_v lead_resistance_ohm "
KEYS += "fault_3ph_a fault_1ph_a excitation_a existing_v existing_a"
FORMULAS = (
    "=MAX(H{0}*(E{0}+G{0}),I{0}*(E{0}+2*G{0}))/400",
    "=M{0}/F{0}",
    "=MIN(1,1.009-0.8083*N{0}+0.2662*N{0}^2)",
    "=2*O{0}*M{0}",
    '=IF(K{0}<P{0},"unstable","ok")',
)


def write_zones(path, count, formulas=False):
    path.parent.mkdir(exist_ok=True)
    rng, book = random.Random(count), xlsxwriter.Workbook(path)
    sheet = book.add_worksheet("PVD11")
    sheet.write_row(0, 0, KEYS.split())
    for number in range(2, count + 2):
        faults = [rng.randrange(8000, 30000) for _ in range(2)]
        cells = [
            f"S{number // 2}",
            f"B{number % 2}",
            "2000/5",
            8,
            round(rng.uniform(0.5, 1), 3),
            800,
            round(rng.uniform(0.1, 0.4), 3),
            *faults,
            0.02,
            190,
            2,
        ]
        sheet.write_row(number - 1, 0, cells)
        for column, formula in enumerate(FORMULAS if formulas else (), len(cells)):
            sheet.write_formula(number - 1, column, formula.format(number), value="")
    book.close()
    return path


def compare(scratch, name, files, zones):
    data, formulas = (
        [write_zones(Path(scratch, f"{files}-{kind}", f"{n}.xlsx"), zones, kind) for n in range(files)]
        for kind in (False, True)
    )
    recalc = partial(xlcoord, "recalc", data[0].parent, "--jobs", 1, "--out")
    runs = [partial(bare_read, *data), partial(recalc, Path(scratch, f"out-{files}"))]
    if files > 1:
        runs.append(partial(recalc, Path(scratch, "old"), cwd=first_release(scratch)))
    costs = in_turn(*runs)
    for label, cost in zip(("bare read", "xlcoord", "the first release"), costs, strict=False):
        report(f"{name}: {label}", cost, costs[0])
    profile = f"-env:UserInstallation={Path(scratch, 'profile').as_uri()}"
    office = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", Path(scratch, "office"), *formulas]
    report(f"{name}: LibreOffice", process(*office, repeat=2 if files == 1 else 1), costs[0])


def limits(scratch):
    def recalc(zones, **options):
        return xlcoord(
            "recalc", write_zones(Path(scratch, f"{zones}.xlsx"), zones), "--out", Path(scratch, "out"), **options
        )

    report("2,000 zones", small := recalc(2000))
    report("20,000 zones", recalc(20_000, repeat=1), small)
    report("refusing 200,001 zones", recalc(200_001, status=2, repeat=1))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        if "--limits" in sys.argv:
            limits(scratch)
        else:
            compare(scratch, "10,000 zones", 1, 10_000)
            compare(scratch, "100 workbooks of 3 zones", 100, 3)
