"""Big and many workbooks, beside openpyxl's bare read and LibreOffice recalculating the same zones as formulas."""

import random
import tempfile
from pathlib import Path

import xlsxwriter
from measure import bare_read, process, report, xlcoord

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


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        out, costs = Path(scratch, "out"), {}
        office = [
            "soffice",
            f"-env:UserInstallation={Path(scratch, 'profile').as_uri()}",
            "--headless",
            "--convert-to",
            "xlsx",
            "--outdir",
            out,
        ]
        for name, files, zones in (("10,000 zones", 1, 10_000), ("100 workbooks of 3 zones", 100, 3)):
            data, formulas = (
                [write_zones(Path(scratch, f"{files}-{kind}", f"{n}.xlsx"), zones, kind) for n in range(files)]
                for kind in (False, True)
            )
            baseline = bare_read(*data)
            report(f"{name}: bare read", baseline)
            report(f"{name}: LibreOffice", process(*office, *formulas, repeat=2), baseline)
            costs[files] = xlcoord("recalc", data[0].parent, "--out", out)
            report(f"{name}: xlcoord", costs[files], baseline)
        small = xlcoord("recalc", write_zones(Path(scratch, "small.xlsx"), 2000), "--out", out)
        report("2,000 zones", small)
        report("20,000 zones", xlcoord("recalc", write_zones(Path(scratch, "large.xlsx"), 20_000), "--out", out), small)
        report(
            "refusing 200,001 zones",
            xlcoord("recalc", write_zones(Path(scratch, "over.xlsx"), 200_001), "--out", out, status=2),
        )
