"""Upload a file in JupyterLab, and check the numbers shown and downloaded."""

import nbformat
import pandas as pd
import pytest
from playwright.sync_api import expect

import robustge as rg

CELL = "from robustge.book.upload import UploadPanel\nUploadPanel()"
COLUMN = "Rain <b>$x$</b> (cm)"


def test_upload_choose_and_download(lab, page, new_page, tmp_path):
    notebook = tmp_path / "panel.ipynb"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = [nbformat.v4.new_code_cell(CELL)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), notebook)
    monthly = rg.datasets.colorado().loc["1961":"1990", "053005"]
    file = tmp_path / "Höhe & farm.csv"
    frame = pd.DataFrame({COLUMN: monthly, "Rain (mm)": 10 * monthly})
    frame.to_csv(file, sep=";", decimal=",", encoding="utf-16")
    expected = rg.fit(
        rg.datasets.load("fort_collins_april").loc[1961:1990],
        method="root",
        family="auto",
    )

    lab.open(page, notebook)
    panel = page.locator(".upload-panel")

    def upload(files):
        with page.expect_file_chooser() as chooser:
            panel.get_by_role("button", name="Choose a file").click()
        chooser.value.set_files(files)

    def download(label):
        with page.expect_download() as started:
            panel.get_by_role("link", name=label).click()
        started.value.save_as(path := tmp_path / started.value.suggested_filename)
        return path

    upload(file)
    expect(panel.get_by_role("alert")).to_contain_text("More than one column")
    panel.get_by_label("Rainfall column").select_option(label=COLUMN)
    expect(panel).to_contain_text(f"monthly values from '{COLUMN}'")
    panel.get_by_label("Period").select_option(label="April")
    expect(panel).to_contain_text(f"{file.name}, April: 30 totals")
    expect(panel).to_contain_text(f"An ordinary April: {expected.quantile(0.5):.2f} cm")
    shape = panel.get_by_role("row", name="shape ν")
    expect(shape).to_contain_text(f"{expected.nu:#.4g}")

    table = pd.read_csv(download("CSV"), index_col=[0, 1])["value"]
    assert float(table["estimate", "lam"]) == pytest.approx(expected.lam)
    assert table["source", "file"] == file.name
    report = new_page()
    report.goto(download("HTML").as_uri())
    expect(report.get_by_role("heading", level=1)).to_contain_text(file.name)
    expect(report.get_by_role("row", name="rate λ")).to_contain_text(
        f"{expected.lam:#.4g}"
    )
    assert (
        report.evaluate("[...document.images].filter(i => i.naturalWidth).length") == 6
    )
    assert report.problems == []

    panel.get_by_label("Family").select_option(label="Weibull")
    expect(panel).to_contain_text("Weibull distribution (chosen by the user)")

    upload({"name": "scan.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7"})
    expect(panel.get_by_role("alert")).to_contain_text("This is a PDF")
    expect(shape).to_have_count(0)
