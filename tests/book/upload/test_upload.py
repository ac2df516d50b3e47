"""The upload panel, driven through its widgets without a browser."""

import base64
import csv
import io
import os
import re
from html.parser import HTMLParser
from pathlib import Path

import ipywidgets as w
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import robustge as rg
from robustge.book._display import figures
from robustge.book.upload import UploadPanel, _analysis, _report

MONTHLY = rg.datasets.colorado().loc["1931":"1960", "053005"]
MM = (10 * MONTHLY).round().rename("rain (mm)")
KENTON = rg.datasets.load("kenton_annual").head(25)
P = [0.1, 0.5, 0.9]


@pytest.fixture(autouse=True)
def _quick(monkeypatch, request):
    monkeypatch.delenv("ROBUSTGE_STATIC", raising=False)
    monkeypatch.setattr(_analysis, "RESAMPLES", 9)
    if "drawn" not in request.fixturenames:
        for drawing in "_draw_record", "figure_html", "panels":
            monkeypatch.setattr(_report, drawing, lambda *_: "")
        for result in rg.Fit, rg.Climatology:
            monkeypatch.setattr(result, "plot", lambda *_: "")


@pytest.fixture
def drawn(monkeypatch):
    """Drawing costs more than the analysis, so a test has to ask for it."""
    monkeypatch.setattr(figures, "PIXELS_PER_INCH", 15)


def widgets(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from widgets(child)


def control(panel, label):
    (found,) = [
        c for c in widgets(panel.widget) if label in getattr(c, "description", "")
    ]
    return found


def upload(panel, name, text):
    file = {"name": name, "type": "", "size": len(text), "content": text.encode()}
    control(panel, "Choose a file").value = [file | {"last_modified": pd.Timestamp(0)}]


def shown(panel):
    return "".join(c.value for c in widgets(panel.widget) if isinstance(c, w.HTML))


def download(panel, kind):
    data = re.search(rf'href="data:text/{kind};[^,]*,([^"]*)"', shown(panel))[1]
    return base64.b64decode(data).decode("utf-8-sig")


def numbers(panel):
    return pd.read_csv(io.StringIO(download(panel, "csv")), index_col=[0, 1])


def recommended(x):
    return rg.fit(x, method="root", family="auto").uncertainty().quantiles(P)


def answer(panel):
    return numbers(panel).xs("estimate").iloc[2:].astype(float).to_numpy()


def menus(panel):
    return [
        c
        for c in widgets(panel.widget)
        if getattr(c, "description", "") == "Your answer"
    ]


def pick(menu, words):
    (menu.label,) = [label for label, _ in menu.options if words in label]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.sources += [value for key, value in attrs if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.slow
def test_from_a_question_to_a_season_and_its_downloads():
    panel = UploadPanel()
    frame = pd.DataFrame({"rain (cm)": MONTHLY, "precip (mm)": 10 * MONTHLY})
    upload(panel, "farm.csv", frame.to_csv())
    assert "More than one column" in shown(panel)
    assert "download" not in shown(panel)
    control(panel, "Rainfall column").value = "precip (mm)"
    control(panel, "Period").value = 12
    control(panel, "Lasting").value = 3

    winters = (10 * MONTHLY).rolling(3).sum()[MONTHLY.index.month == 2].dropna()
    np.testing.assert_allclose(
        answer(panel), recommended(winters.to_numpy()), rtol=1e-6
    )
    control(panel, "Family").value = "gamma"
    expected = rg.fit(winters.to_numpy(), method="root", family="gamma")
    assert panel.fit.lam == pytest.approx(expected.lam)
    table = numbers(panel)
    row = table.loc[("estimate", "nu")].astype(float)
    assert [row["value"], row["lower"]] == pytest.approx(
        [expected.nu, expected.conf_int().loc["nu", "lower"]], rel=1e-4
    )
    paper = rg.fit(winters.to_numpy())
    for name, fit in {"fit": expected, "paper fit": paper}.items():
        facts = table.xs(name)["value"]
        assert (facts["family"], facts["method"]) == (fit.family, fit.method)
    for key in ("paper estimate", "nu"), ("method nu", "mdpde"):
        assert float(table["value"][key]) == pytest.approx(paper.nu, rel=1e-3)
    slope = float(table["value"]["check statistic", "Trend (slope)"])
    assert slope == pytest.approx(stats.theilslopes(winters).slope)
    totals = table.xs("total")["value"].astype(float)
    assert list(totals.index) == [str(year) for year in winters.index.year]
    np.testing.assert_allclose(totals, winters)
    assert float(table["value"]["method nu", "wls"]) == pytest.approx(
        rg.fit(winters.to_numpy(), method="wls").nu, rel=1e-4
    )
    report = Page(download(panel, "html"))
    for text in (
        "December to February",
        f"{expected.nu:#.4g}",
        "design floods",
        rg.__version__,
    ):
        assert text in report.text
    low = expected.uncertainty().quantiles(0.1).iloc[0]
    lead = report.text.partition("λ")[0]
    assert "farm.csv, December to February: 29 totals" in lead
    assert f"A dry season: {low['estimate']:#.3g} mm." in lead
    assert f"interval is {low['lower']:#.3g} to {low['upper']:#.3g}." in lead
    assert "the gamma distribution (chosen by the user)" in lead
    assert not re.search(
        r"MDPDE|\bML\b|K-S|paper", report.text.partition("For a stat")[0]
    )
    assert not re.search(r"rg\.|[a-z]=", report.text)

    upload(panel, "scan.pdf", "%PDF-1.7")
    assert "This is a PDF" in shown(panel)
    assert "Estimates" not in shown(panel)
    assert panel.fit is None and panel.record is None


@pytest.mark.slow
def test_the_report_holds_its_figures_and_pythons_calendar(drawn):
    panel = UploadPanel(MM.to_csv().encode(), unit=r"$\nonsense$")  # not mathtext
    report, table = Page(download(panel, "html")), numbers(panel)
    assert len(report.sources) == 6
    assert all(source.startswith("data:image/png") for source in report.sources)
    july = recommended(MM[MM.index.month == 7].dropna().to_numpy())
    for p, row in july.iterrows():
        found = table.loc[(f"calendar {p:.0%}", "7")].dropna().astype(float)
        np.testing.assert_allclose(found, row.drop("se"), rtol=1e-5)
    assert re.search(rf"July\s+{july['estimate'][0.1]:#.3g} \(", report.text)


def test_a_new_file_starts_afresh():
    panel = UploadPanel()
    days = pd.period_range("1990", "1992-12-31", freq="D")
    rain = pd.Series(rg.GE(0.2, 0.3).rvs(len(days), rng=0).round(1), days, name="rain")
    upload(panel, "days.csv", rain.to_csv())
    choices = {
        "Unit": "mm",
        "Missing days": 10,
        "Period": 6,
        "Lasting": 3,
        "Family": "weibull",
    }
    for label, value in choices.items():
        control(panel, label).value = value
    gappy = MONTHLY.rename("rain").drop(pd.period_range("1940-01", "1940-10", freq="M"))
    upload(panel, "months.csv", gappy.to_csv())
    assert control(panel, "Missing months").value == 0
    assert panel.record.attrs["unit"] is None and 1940 not in panel.fit.data
    np.testing.assert_allclose(answer(panel), recommended(rg.totals(gappy)), rtol=1e-6)


def test_scaled_totals_are_marked_and_those_mostly_gap_refused():
    usual = np.tile([5, 5, 5, 5, 5, 200, 200, 5, 5, 5, 5, 5], 30)
    rain = (usual * np.exp(MM.fillna(30) / 100)).round()
    gaps = {"1935-01": 1, "1939-12": 1, "1945-06": 2, "1949-10": 7}
    for first, count in gaps.items():
        rain[pd.period_range(first, periods=count, freq="M")] = np.nan
    panel = UploadPanel(rain.to_csv().encode())
    for label, value in {"Period": 10, "Lasting": 12, "Missing months": 10}.items():
        control(panel, label).value = value
    table = numbers(panel)["value"]
    measured = {
        "1935": rain["1934-10":"1935-09"].sum(),
        "1940": rain["1939-10":"1940-09"].sum(),
    }
    measured["1931"] = rain[:"1931-09"].sum()
    assert table["scaled"].astype(float).to_dict() == pytest.approx(measured)
    assert all(float(table["total", year]) > measured[year] for year in measured)
    # 1945 lacks its two wet months, and 1950 and 1961 most of their months.
    assert not {"1945", "1950", "1961"} & set(table["total"].index)
    assert re.search("mostly gap[^:]*: 1945, 1950, 1961", shown(panel))


@pytest.mark.parametrize("dated", [False, True])
def test_a_file_of_totals_has_its_period_named(dated):
    panel = UploadPanel(KENTON.rename("rain").to_csv(index=dated).encode())
    assert (
        "A dry period:" in shown(panel) and "calendar 50%" not in numbers(panel).index
    )
    control(panel, "Each total covers").label = "July"
    assert "A dry July:" in shown(panel) and "dry year" not in shown(panel)
    np.testing.assert_allclose(answer(panel), recommended(KENTON), rtol=1e-6)


@pytest.mark.parametrize(("slope", "says"), [(2, "wetter"), (-2, "drier")])
def test_a_trend_has_a_direction(slope, says):
    x = pd.Series(500 + slope * np.arange(30), range(1961, 1991), name="rain (mm)")
    panel = UploadPanel(x.rename_axis("year").to_csv().encode())
    assert f"getting {says}, by about 20 mm a decade" in shown(panel)


def test_names_stay_text():
    name, column, station = "=1+1<u>.csv", "@rain <i>$x^$", "+<script>a;=2</script>"
    frame = pd.DataFrame({"station": station, column: KENTON})
    panel = UploadPanel()
    upload(panel, name, frame.to_csv())
    for html in (shown(panel), download(panel, "html")):
        page = Page(html)
        assert not page.tags & {"u", "i", "script"}
        assert all(text in page.text for text in (name, column, station))
    for delimiter in ",;":
        rows = csv.reader(io.StringIO(download(panel, "csv")), delimiter=delimiter)
        assert not [c for row in rows for c in row if re.match(r"[=+@]|-[^\d]", c)]
    assert f"'{column}" in download(panel, "csv")


def test_warnings_are_shown_without_python():
    text = "\n".join(map(str, [0, *KENTON.head(12)]))
    panel = UploadPanel(text.encode())
    assert (panel.fit.n, panel.fit.n_zero) == (12, 1)
    assert "Warning: Only 12 wet values" in shown(panel)
    assert "look like gaps" in shown(panel) and "np.where" not in shown(panel)


def column(values):
    return "\n".join(map(str, values)).encode()


@pytest.mark.slow
def test_whole_years_at_cambridge_leave_the_ge():
    if not (folder := os.environ.get("ROBUSTGE_RAINFALL_FILES")):
        pytest.skip("the providers' files are not at hand; set ROBUSTGE_RAINFALL_FILES")
    panel = UploadPanel(Path(folder) / "metoffice_cambridgedata.txt")
    assert panel.fit.family != "ge" and panel.fit.return_level(100) < 800
    assert "droughts seem too rare" in shown(panel)
    assert "understate" not in shown(panel) + download(panel, "csv")
    control(panel, "Family").value = "ge"
    assert panel.fit.return_level(100) > 850
    assert re.search("Warning: [^<]*less skewed than any GE", shown(panel))


def test_traces_are_dry_and_move_only_the_papers_fit():
    wet = rg.GE(0.5, 3).rvs(24, rng=0).round(1)
    panel = UploadPanel(column([*wet, 0, 0.001, 0.001, 0.001]))
    assert panel.fit.nu == pytest.approx(rg.fit(wet, method="root", family="auto").nu)
    text = Page(shown(panel)).text
    assert "A dry period: no measurable rain. That was so in 4 of the 28." in text
    assert "3 values near zero" in text
    assert "Warning" not in text


def test_ml_answers_where_the_root_fit_fails():
    panel = UploadPanel(column([*[5] * 15, 1.2, 2.6, 3.3, 7.1, 9.4, 12.8]))
    assert panel.fit.method == "ml"
    assert re.search("Warning: The robust fit failed[^<]*tied at 5", shown(panel))
    assert "fit,method,ml" in download(panel, "csv")


def test_an_infinite_variance_is_warned_of_as_in_python():
    panel = UploadPanel(column(rg.GE(1, 0.19).ppf(np.arange(0.5, 24) / 24)))
    assert panel.fit.method == "root"
    assert re.search("Warning: [^<]*variance is infinite", shown(panel))


def test_the_readers_warning_stands_out_until_it_is_answered():
    tenths = (100 * MONTHLY[:48]).round().rename("rain")
    panel = UploadPanel(tenths.to_csv().encode())
    assert re.search('role="note"[^<]*<p[^<]*may be tenths', shown(panel))
    assert shown(panel).count("may be tenths") == 1 and "unit=" not in shown(panel)
    pick(control(panel, "Unit"), "0.1 mm")
    assert 'role="note"' not in shown(panel)


FEW = MM[:48].rename("rain")
IN_UTC = FEW.to_timestamp().tz_localize("Europe/Berlin").tz_convert("UTC")
FLAGGED = pd.DataFrame({"rain": FEW, "flag": [""] * 47 + ["I"]})


@pytest.mark.parametrize(
    ("file", "label", "words", "expected"),
    [
        (IN_UTC, "time zone", "Europe/Berlin", FEW),
        (10 * FEW, "Unit", "0.1 mm", FEW),
        (FEW.rename("rain (mm x 10)"), "Unit", "cm", FEW),
        (FLAGGED, "Your answer", "left out", FEW[:-1]),
        (FLAGGED, "Your answer", "kept", FEW),
    ],
    ids=["a zone", "a warning", "a unit not offered", "left out", "kept"],
)
def test_an_answer(file, label, words, expected):
    panel = UploadPanel(file.to_csv().encode())
    assert not re.search(r"[a-z]=", Page(shown(panel)).text)
    pick(control(panel, label), words)
    assert panel.record.dropna().to_dict() == expected.to_dict()


def test_answers_about_two_markers_are_independent():
    panel = UploadPanel(b"rain\n1.5\n2.5\ndrops\n4.5\nbroken\n")
    pick(menus(panel)[0], "marks a gap")
    pick(menus(panel)[1], "marks a gap")
    pick(menus(panel)[0], "trace")
    np.testing.assert_array_equal(panel.record, [1.5, 2.5, 0, 4.5, np.nan])


def test_an_answer_is_kept_when_an_earlier_one_changes():
    panel = UploadPanel(b"date,rain\n01/02/98,1\n02/03/98,2")
    control(panel, "First year").value = "soon"
    assert "type a whole number" in shown(panel)
    control(panel, "First year").value = "1950"
    pick(menus(panel)[0], "month comes first")
    assert str(panel.record.index[-1]) == "1998-02-03"
    assert len(panel.record) == 33
    assert "at least 5 years" in shown(panel)
    control(panel, "First year").value = "1850"
    assert str(panel.record.index[-1]) == "1898-02-03"
    pick(menus(panel)[0], "day comes first")
    assert str(panel.record.index[0]) == "1898-02-01"


@pytest.mark.parametrize(
    ("source", "says"),
    [
        (b"", "empty"),
        (b"5\n" * 9, "distinct"),
        (b"1.5\n" * 1001, "up to 1,000"),
        (b"0\n" * 9, "holds no rain"),
        ((0 * MM).to_csv().encode(), "holds no rain"),
        (MONTHLY.rename("tmax").to_csv().encode(), "no rainfall"),
        (b"0\n" * 9 + b"1.5\n2.5", "no rain in 9 of these 11"),
        ("no such file.csv", "no such file.csv"),
    ],
    ids=[
        "empty",
        "constant",
        "long",
        "zeros",
        "dry months",
        "heat",
        "desert",
        "absent",
    ],
)
def test_errors_are_sentences(source, says):
    alert = shown(UploadPanel(source)).partition('role="alert"')[2]
    assert says in alert
    assert "Traceback" not in alert


def test_the_static_site_gets_a_note(monkeypatch, capsys):
    monkeypatch.setenv("ROBUSTGE_STATIC", "1")
    panel = UploadPanel()
    panel._ipython_display_()
    assert panel.widget is None
    assert "JupyterLab" in capsys.readouterr().out
