"""Rewrite the committed files that derive from the code: python tests/regenerate.py"""

from itertools import product
from pathlib import Path

from xlcoord.commands.new import EXAMPLES, one_study
from xlcoord.core.columns import columns_of
from xlcoord.core.findings import finding_titles
from xlcoord.excel.functions import FUNCTIONS
from xlcoord.overcurrent.records import Relay
from xlcoord.study import Settings, Study
from xlcoord.tables.jobs import JOBS
from xlcoord.tables.sheets import TABLES
from xlcoord.writing.writer import template_bytes

ROOT = Path(__file__).parents[1]
FINDING_GROUPS = {
    "core": "Any device",
    "differential": "Bus differential",
    "overcurrent": "Overcurrent",
    "curves": "Device data and CTs",
    "devices": "Device data and CTs",
    "instruments": "Device data and CTs",
    "network": "Network",
    "importing": "Network",
    "distance": "Distance",
    "sweep": "The fault sweep",
}
GENERATED = "Generated from the code by `python tests/regenerate.py`."


def input_line(key, column):
    allowed = column.limits() if column.kind in ("number", "count") else ", ".join(column.choices)
    return f"| `{key}` | {column.heading('en')} | {column.heading('es')} | {allowed} | {column.help} |"


def column_reference():
    inputs_header = ["| Key | English | Español | Allowed | Meaning |", "|---|---|---|---|---|"]
    lines = ["# Columns", "", GENERATED]
    lines += ["A heading may be the key, the English label or the Spanish one, in any order.", ""]
    lines += ["## Study (Estudio)", "", "A row per item, under the headings `key` and `value`.", "", *inputs_header]
    lines += [input_line(key, column) for key, column in columns_of(Settings).items()]
    families = {}
    for table in TABLES.values():
        families.setdefault(Relay if issubclass(table.record, Relay) else table.record, []).append(table)
    for tables in families.values():
        names = [" / ".join(dict.fromkeys((table.key, table.sheet.render("es")))) for table in tables]
        lines += ["", f"## {', '.join(names)}", "", *inputs_header]
        columns = {key: column for table in tables for key, column in columns_of(table.record).items()}
        lines += [input_line(key, column) for key, column in (columns | columns_of(tables[0].record)).items()]
        outputs = {output.key: output for table in reversed(tables) for output in table.outputs}
        if len(outputs) > 2:
            lines += ["", "| Result key | English | Español | On |", "|---|---|---|---|"]
            for key, output in outputs.items():
                sheets = [table.key for table in tables if key in {each.key for each in table.outputs}]
                where = "all" if len(sheets) == len(tables) else ", ".join(sheets)
                lines.append(f"| `{key}` | {output.heading('en')} | {output.heading('es')} | {where} |")
    return "\n".join(lines) + "\n"


def findings_reference():
    lines = ["# Findings", "", GENERATED, ""]
    lines += ["A finding is a `fail` (unsafe as it stands), a `warning` (needs an engineer's look) or a `note`."]
    lines += ["Its message gives the figures. A device's status is that of its gravest finding."]
    groups = {group: {} for group in FINDING_GROUPS.values()}
    for code, title in finding_titles().items():
        groups[FINDING_GROUPS[title.key.partition(".")[0]]][code] = title
    for group, findings in groups.items():
        lines += ["", f"## {group}", "", "| Code | Meaning | Significado |", "|---|---|---|"]
        lines += [f"| `{code}` | {title} | {title.render('es')} |" for code, title in findings.items()]
    return "\n".join(lines) + "\n"


def function_reference():
    lines = [
        "# Excel functions",
        "",
        GENERATED,
        "",
        "Arguments in brackets are optional. See [Excel](excel.md#your-own-sheets).",
    ]
    families = {}
    for function in FUNCTIONS.values():
        listed = ", ".join(f"[{each.name}]" if each.optional else each.name for each in function.arguments)
        lines += ["", f"`{function.name}({listed})`  ", str(function.help)]
        for each in function.arguments:
            families.setdefault(each.name, {})[str(each.help)] = None
    lines += ["", "## Arguments", "", "| Argument | Meaning |", "|---|---|"]
    lines += [f"| `{name}` | {' <br> '.join(helps)} |" for name, helps in sorted(families.items())]
    return "\n".join(lines) + "\n"


def generated_files():
    files = {f"templates/xlcoord-{lang}.xlsx": template_bytes(Study(), lang) for lang in ("en", "es")}
    for job, lang in product(JOBS, ("en", "es")):
        files[f"templates/xlcoord-{job}-{lang}.xlsx"] = template_bytes(Study(), lang, job)
    for folder in sorted(EXAMPLES.iterdir()):
        files[f"workbooks/{folder.name}.xlsx"] = template_bytes(one_study(folder), "en")
    pages = {"columns": column_reference(), "findings": findings_reference(), "functions": function_reference()}
    return files | {f"docs/{name}.md": page.encode() for name, page in pages.items()}


if __name__ == "__main__":
    for name, content in generated_files().items():
        (ROOT / name).write_bytes(content)
