"""Rewrite the committed files that derive from the code: python tests/regenerate.py"""

from pathlib import Path

from xlcoord.commands.new import EXAMPLES, one_study
from xlcoord.core.columns import columns_of
from xlcoord.core.settings import Settings
from xlcoord.core.study import Study
from xlcoord.workbook.tables import TABLES
from xlcoord.workbook.writer import template_bytes

ROOT = Path(__file__).parents[1]


def input_line(key, column):
    allowed = column.limits() if column.kind in ("number", "count") else ", ".join(column.choices)
    return f"| `{key}` | {column.heading('en')} | {column.heading('es')} | {allowed} | {column.help} |"


def column_reference():
    inputs_header = ["| Key | English | Español | Allowed | Meaning |", "|---|---|---|---|---|"]
    lines = ["# Columns", "", "Generated from the table definitions by `python tests/regenerate.py`."]
    lines += ["A heading may be the key, the English label or the Spanish one, in any order.", ""]
    lines += ["## Study (Estudio)", "", "A row per item, under the headings `key` and `value`.", "", *inputs_header]
    lines += [input_line(key, column) for key, column in columns_of(Settings).items()]
    families = {}
    for table in TABLES.values():
        families.setdefault(table.record, []).append(table)
    for record, tables in families.items():
        names = [table.key + (f" ({table.sheet.es})" if table.sheet.es != table.key else "") for table in tables]
        lines += ["", f"## {', '.join(names)}", "", *inputs_header]
        lines += [input_line(key, column) for key, column in columns_of(record).items()]
        outputs = {output.key: output for table in reversed(tables) for output in table.outputs}
        if len(outputs) > 2:
            lines += ["", "| Result key | English | Español | On |", "|---|---|---|---|"]
            for key, output in outputs.items():
                sheets = [table.key for table in tables if key in {each.key for each in table.outputs}]
                where = "all" if len(sheets) == len(tables) else ", ".join(sheets)
                lines.append(f"| `{key}` | {output.heading('en')} | {output.heading('es')} | {where} |")
    return "\n".join(lines) + "\n"


def generated_files():
    files = {f"templates/xlcoord-{lang}.xlsx": template_bytes(Study(), lang) for lang in ("en", "es")}
    for folder in sorted(EXAMPLES.iterdir()):
        files[f"workbooks/{folder.name}.xlsx"] = template_bytes(one_study(folder), "en")
    return files | {"docs/columns.md": column_reference().encode()}


if __name__ == "__main__":
    for name, content in generated_files().items():
        (ROOT / name).write_bytes(content)
