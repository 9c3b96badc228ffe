"""The PDFs, read back."""

import hashlib
import math
import re
import shutil

import openpyxl
import pypdf
import pytest
from excel_stand_in import Book
from support import CURUPAO, RING, ROOT, calculator, example_review, review_of, run, write_csv, write_xlsx

from xlcoord import __version__, calculate
from xlcoord.report.printout import volumes
from xlcoord.report.printout.document import Printing
from xlcoord.report.printout.reports import study_reports

PRINTED = ("Arrecifes", "Coche", "Curupao", "Guaira")  # between them, every model
NASTY = ["=1+1", '#panic("x")', r"$\frac{$", "*a* _b_ <c> @d // e"]


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(path).pages).split())


def printed(review, printing, folder):
    for name, pdf in (reports := dict(study_reports(review, printing))).items():
        (folder / name).write_bytes(pdf)
    return {name: folder / name for name in reports}


def squeezed(text):
    return re.sub(r"[\s\u200b]", "", text)


@pytest.fixture(scope="module", params=["en", "es"])
def ring(request, tmp_path_factory):
    out = tmp_path_factory.mktemp("pdf")
    book = openpyxl.load_workbook(RING)
    for sheet in (book[name] for name in ("PVD11", "PVD21", "SBD11", "CAG14")):
        for cells in sheet.iter_rows(4):
            for cell in cells if cells[0].value not in PRINTED else ():
                cell.value = None
    book.save(study := out / RING.name)
    assert (
        run("recalc", study, "--appendix", "--lang", request.param, "--out", out, "--date", "2030-01-02").exit_code == 0
    )
    return request.param, out


def assert_steps_are_printed(text, device, lang):
    text = squeezed(text)
    for step in device["steps"]:
        assert squeezed(step["label"]) in text
        if step["formula"]:
            written = squeezed(step["substituted"])
            results = re.findall(re.escape(written) + r"=(-?\d+(?:[.,]\d+)?)", text)
            by_hand = pytest.approx(calculator(written, lang), rel=1e-3, abs=2e-3)
            assert any(calculator(result, lang) == by_hand for result in results), step


def test_every_step_of_each_model_is_printed_and_gives_its_result(ring):
    lang, out = ring
    assert len(list((out / "ring-69kv").glob("*.pdf"))) == len(PRINTED)
    for device in {each["model"]: each for each in calculate(out / RING.name, lang=lang)["devices"]}.values():
        path = out / "ring-69kv" / f"{device['substation'].replace(' ', '-')}.pdf"
        assert_steps_are_printed(text_of(path), device, lang)


def test_what_a_report_holds(ring):
    lang, out = ring
    text = text_of(out / "ring-69kv" / "Curupao.pdf")
    expected = {
        "en": ["Verdict: FAIL", "Checker", "Signature", "Page 1 of", "Setting sheet", "Assumptions", "0.688"],
        "es": ["Dictamen: NO CUMPLE", "Revisor", "Firma", "Página 1 de", "Hoja de ajustes", "Supuestos", "0,688"],
    }[lang]
    for words in (
        *expected,
        "2030-01-02",
        f"xlcoord {__version__}",
        hashlib.sha256((out / RING.name).read_bytes()).hexdigest(),
        "155 V",
        "190 V",
        "J10",
    ):
        assert words in text
    guaira = text_of(out / "ring-69kv" / "Guaira.pdf")
    assert "5-16" in guaira and "10 V" in guaira and expected[4] not in text_of(out / "ring-69kv" / "Coche.pdf")
    summary = text_of(out / "fleet.pdf")
    assert summary.index("Arrecifes 1") < summary.index("Curupao") and "Coche" not in summary


def test_overcurrent_working_and_plots_are_printed(tmp_path):
    study = ROOT / "workbooks" / "graded-chain-1.xlsx"
    run("recalc", study, "--appendix", "--lang", "es", "--out", tmp_path)
    text = text_of(tmp_path / "graded-chain-1" / "Example-1.pdf")
    for device in calculate(study, lang="es")["devices"]:
        assert_steps_are_printed(text, device, "es")
    assert "Tiempo (s)" in text


@pytest.mark.parametrize("lang", ["en", "es"])
def test_la_yaguara_fits_twenty_pages_and_loses_nothing(tmp_path, lang):
    study = ROOT / "workbooks" / "la-yaguara.xlsx"
    path = printed(example_review(study.stem), Printing(lang, paper="letter"), tmp_path)["La-Yaguara.pdf"]
    assert len(pypdf.PdfReader(path).pages) <= 20
    text = text_of(path)
    whole, figures = squeezed(text), {float(each.replace(",", ".")) for each in re.findall(r"-?\d+(?:[.,]\d+)?", text)}
    devices = calculate(study, lang=lang)["devices"]
    for device in devices:
        for said in (*device["findings"], *device["not_checked"]):
            assert squeezed(said["message"]) in whole
        for step in device["steps"]:
            assert any(math.isclose(step["value"], each, rel_tol=1e-4) for each in figures), step
    sections = {
        "en": (
            "Verdict,",
            "Scope,",
            "One-line and",
            "Settings in",
            "Plots and",
            "Accepted",
            "Sheets for",
            "Signatures",
        ),
        "es": ("Dictamen y", "Alcance,", "Unifilar y", "Ajustes en", "Gráficas", "Excepciones", "Hojas para", "Firmas"),
    }[lang]
    places = [text.index(f"{number}. {words}") for number, words in enumerate(sections, 1)]
    assert places == sorted(places) and "Appendix" not in text and "Anexo" not in text
    sheets = text.count({"en": "Setting sheet:", "es": "Hoja de ajustes:"}[lang])
    assert sheets == sum(device["setting_sheet"] for device in devices) > 0


def test_a_sheet_only_for_a_safe_change_and_an_exception_shown_as_accepted(tmp_path):
    rows = [
        CURUPAO | {"bus": "weak", "existing_v": 100, "ct_knee_v": 110, "fault_1ph_a": 45000},
        CURUPAO | {"breaker_rating_ka": 21},
    ]
    exception = {"substation": "Curupao", "name": "1-2", "finding": "breaker-overduty", "until": "2999-01-01"}
    write_csv(tmp_path / "s" / "PVD11.csv", rows)
    write_csv(tmp_path / "s" / "Exceptions.csv", [exception | {"reason": "Run split", "approved_by": "Chief"}])
    run("recalc", tmp_path / "s", "--pdf", "--out", tmp_path / "out")
    text = text_of(tmp_path / "out" / "s" / "Curupao.pdf")
    assert re.findall(r"Setting sheet: (\S+ \S+)", text) == ["Curupao 1-2"] and "Cure:" in text
    accepted = text.partition("Accepted exceptions")[2].partition("Sheets for")[0]
    assert all(words in accepted for words in ("21 kA", "Run split", "Chief", "2999-01-01"))


def test_a_device_with_more_findings_than_a_page_holds_loses_none(tmp_path):
    relay = {"substation": "S", "curve": "IEC SI", "pickup_a": 200, "fault_max_a": 5000, "existing_pickup_a": 200}
    rows = [relay | {"name": f"F{n}", "upstream": "Main", "existing_dial": 0.2} for n in range(75)]
    write_csv(tmp_path / "s" / "Relays.csv", [relay | {"name": "Main", "existing_dial": 0.05}, *rows])
    pages = pypdf.PdfReader(
        printed(review_of(tmp_path / "s"), Printing("en", with_plots=False), tmp_path)["S.pdf"]
    ).pages
    first, second = (set(re.findall(r"and\s(F\d+)\stakes", page.extract_text())) for page in pages[:2])
    assert first and second and len(first | second) == 75


def test_a_very_long_report_is_split_into_volumes_that_lose_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(volumes, "_MOST_PAGES_WHOLE", 4)
    monkeypatch.setattr(volumes, "_VOLUME_PAGES", 4)
    relay = {"substation": "S", "curve": "IEC SI", "pickup_a": 200, "fault_max_a": 5000, "existing_pickup_a": 200}
    rows = [relay | {"name": f"F{n}", "upstream": "Main", "existing_dial": 0.5 if n == 7 else 0.05} for n in range(8)]
    rows += [relay | {"name": "Main", "existing_dial": 0.4}, relay | {"substation": "T", "name": "Alone"}]
    write_csv(tmp_path / "s" / "Relays.csv", rows)
    reports = printed(review_of(tmp_path / "s"), Printing("en"), tmp_path)
    assert list(reports) == ["S-1.pdf", "S-2.pdf", "S-3.pdf", "T.pdf"]
    texts = [text_of(reports[f"S-{number}.pdf"]) for number in (1, 2, 3)]
    settings = [text.partition("Settings in service and proposed")[2].partition("Working")[0] for text in texts]
    assert all(sum(f"F{n} IEC" in each for each in settings) == 1 for n in range(8))
    assert all(sum(f"F{n} → Main" in text for text in texts) == 1 for n in range(8))
    assert "S, volume 1 of 3" in texts[0] and "Verdict: FAIL" not in texts[0]
    assert all("All volumes together: Checked: 9. Fail: 1." in text and "Signatures" in text for text in texts)


def test_the_networks_report_gives_no_verdict_on_the_relays(tmp_path):
    write_csv(tmp_path / "s" / "Buses.csv", [{"name": "A", "kv": 115}, {"name": "B", "kv": 115}])
    line = {"name": "L", "from_bus": "A", "to_bus": "B", "length_km": 10, "r1_ohm_per_km": 0.1, "x1_ohm_per_km": 0.4}
    write_csv(tmp_path / "s" / "Lines.csv", [line])
    write_csv(tmp_path / "s" / "PVD11.csv", [CURUPAO])
    text = text_of(printed(review_of(tmp_path / "s"), Printing("en"), tmp_path)["network.pdf"])
    assert "Verdict: " not in text and "No fault current was calculated" in text and "Checked: 1. Fail: 1." in text


def test_given_a_date_the_bytes_are_the_same(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", PVD11=[CURUPAO], Study=[["date", "2030-01-02"], ["paper", "Letter"]])
    for out in "xy":
        run("recalc", path, "--pdf", "--out", tmp_path / out)
    for name in ("fleet.pdf", "a/Curupao.pdf"):
        assert (tmp_path / "x" / name).read_bytes() == (tmp_path / "y" / name).read_bytes()
        assert tuple(pypdf.PdfReader(tmp_path / "x" / name).pages[0].mediabox)[2:] == (612, 792)


def test_names_stay_literal(tmp_path):
    relays = [{"substation": name, "name": name, "curve": "IEC SI", "pickup_a": 100, name: name} for name in NASTY]
    rows = [CURUPAO | {"substation": "a/b"}, CURUPAO | {"substation": "a:b"}, CURUPAO | {"substation": "CON"}]
    rows += [CURUPAO | {"substation": name, "bus": name} for name in NASTY]
    write_csv(tmp_path / "s" / "Relays.csv", relays)
    write_csv(tmp_path / "s" / "PVD11.csv", rows)
    assert run("recalc", tmp_path / "s", "--pdf", "--out", tmp_path / "out").exit_code == 0
    texts = [text_of(path) for path in (tmp_path / "out" / "s").glob("*.pdf")]
    assert len(texts) == 7 and not (tmp_path / "out" / "s" / "CON.pdf").exists()
    assert all(
        any(f"review: {name}" in text for text in texts) and name in text_of(tmp_path / "out" / "fleet.pdf")
        for name in NASTY
    )


@pytest.mark.usefixtures("xlwings_udfs")
def test_the_print_button_vouches_only_for_a_saved_file(live, tmp_path):
    path = tmp_path / "chain.xlsm"
    shutil.copy(live("graded-chain-1"), path)
    book, report = Book(path), tmp_path / "results" / "chain" / "Example-1.pdf"
    assert "reports are in" in book.press("print_reports")
    assert hashlib.sha256(path.read_bytes()).hexdigest() in text_of(report)
    book.values["Relays"]["I4"].value = 100
    assert "unsaved" in book.press("print_reports") and "not printed from a saved file" in text_of(report)
    book.values["Study"].append(["margn_s", 0.5])
    book.press("print_reports")
    assert "“margn_s” is not used" in text_of(report.with_name("fleet.pdf"))
