"""Whatever the layout, a record comes back right, or with a question that leads there."""
# ruff: noqa: E501

import calendar
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import robustge as rg
from robustge.rainfall._reader.amounts.amounts import read_amounts
from robustge.rainfall._reader.options import Options
from robustge.rainfall._reader.table import Table
from robustge.rainfall._reader.units.plausible import (
    Hints,
    doubt_size,
    refuse_impossible,
)
from robustge.rainfall._reader.units.sizes import Numbers
from robustge.rainfall._reader.units.units import Unit
from robustge.rainfall._totals.running import refuse_running_sums


def made_up(seed=0, years=3):
    rng = np.random.default_rng(seed)
    index = pd.date_range("2001-01-01", f"{2000 + years}-12-31")
    wet = rng.random(len(index)) < 0.3
    return pd.Series((rng.exponential(7, len(index)) * wet).round(1), index)


DAYS = made_up()
MONTHS = DAYS.resample("MS").sum().round(1)
RATES = MONTHS / MONTHS.index.days_in_month
JULYS = MONTHS[MONTHS.index.month == 7].to_numpy()
DAY = pd.Timedelta(days=1)
THIRD = np.minimum((DAYS.index.day - 1) // 10, 2)
DEKADS = (
    DAYS.groupby(DAYS.index - (DAYS.index.day - 1 - 10 * THIRD) * DAY).sum().round(1)
)
WEEKS = DAYS.resample("W").sum().round(1)
ENGLISH = " ".join(calendar.month_abbr[1:])
POLISH = "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień"
CROATIAN = "siječanj veljača ožujak travanj svibanj lipanj srpanj kolovoz rujan listopad studeni prosinac"


def long(head, row, series=DAYS):
    """Write a row for each date `t` and amount `x`; `n` is `x` in tenths."""
    write = row if callable(row) else lambda t, x: row.format(t=t, x=x, n=round(10 * x))
    return "\n".join([head, *(write(t, x) for t, x in series.items())]).lstrip("\n")


def wide(names, series=MONTHS, first="Year", order=None):
    names = names.split()
    rows = series.to_numpy().reshape(3, -1)[:, order or slice(None)]
    lines = [f"{2001 + k},{','.join(map(str, row))}" for k, row in enumerate(rows)]
    return "\n".join([",".join([first, *names]), *lines])


def tenths(name, above=""):
    return long(f"{above}\ndate;{name}", "{t:%F};{n}")


def rates(name, factor=1):
    return long(f"date;{name}", "{t:%Y-%m};{x:.6g}", RATES * factor)


def stamped(series, zone, form="%Y-%m-%dT%H:%M:%SZ", head="time,rain"):
    in_utc = series.tz_localize(zone).tz_convert("UTC")
    return long(head, f"{{t:{form}}},{{x}}", in_utc)


def flagged(head, mark, whole=""):
    """A fourth July, which is incomplete, follows the three years."""
    return long(head, f"{{t:%Y-%m}},{{x}}{whole}", MONTHS) + f"\n2004-07,3.5{mark}"


def coded(*codes):
    rows = (
        f"\n2004-07-{d:02},{codes[d % len(codes)] if d > 20 else 1}"
        for d in range(1, 32)
    )
    return long("date,rain", "{t:%F},{x}") + "".join(rows)


# name: (the file, the argument that it asks for, if any, and the answer)
FILES = {
    "Zehntel": (tenths("Niederschlag (Zehntel mm)"), "unit"),
    "a tenth in Finnish": (tenths("Sademäärä (kymmenesosa mm)"), "unit"),
    "mm*10": (tenths("rain_mm*10"), "unit"),
    "mmx10": (tenths("Rain (mmx10)"), "unit"),
    "×10 outside": (tenths("Rain ×10 (mm)"), "unit"),
    "mm/10": (tenths("Rain [mm/10]"), "unit"),
    "10^-1": (tenths("Rain (10^-1 mm)"), "unit"),
    "1/10 after": (tenths("Pluie (mm 1/10)"), "unit"),
    "10ths": (tenths("Rain (10ths of a mm)"),),
    ".1 mm": (tenths("Rain (.1 mm)"),),
    "tenths in the title only": (tenths("Rain (mm)", "All values are in tenths."), "unit"),
    "a scale factor": (tenths("Rain (mm)", "# scale_factor = 0.1"), "unit"),
    "tenths in a footer": (tenths("rain") + "\nRainfall is in tenths of mm",),
    "a legend of three lines": (tenths("RD", "RD = precipitation of\n  the day, up to 8 am,\n  in 0.1 mm\nSX = snow in cm\n"),),
    "a threshold is no factor": (long("RR = rain of days >= 0.1 mm, in mm\n\ndate,RR", "{t:%F},{x}"),),
    "a precision is no factor": (long("date,Rain (0.1 mm)", "{t:%F},{x}"), "unit"),
    "per jour": (rates("Pluie (mm/jour)"), "unit"),
    "par jour": (rates("Pluie (mm par jour)"), "unit"),
    "per сут": (rates("Осадки, мм/сут"), "unit"),
    "per an unknown word": (rates("Neerslag (mm/etmaal)"), "unit"),
    "per j": (rates("Pluie (mm/j)"), "unit"),
    "d-1": (rates("precip (mm d-1)"), "unit"),
    "mm_per_day": (rates("precip_mm_per_day"), "unit"),
    "flux": (rates("pr (kg m-2 s-1)", 1 / 86400), "unit"),
    "flux with slashes": (rates("pr [kg/m2/s]", 1 / 86400), "unit"),
    "flux with stars": (rates("pr (kg m**-2 s**-1)", 1 / 86400), "unit"),
    "daily flux": (long("date,pr (kg m-2 s-1)", "{t:%F},{x:.6g}", DAYS / 86400), "unit"),
    "per month": (long("date,Niederschlag (mm/Monat)", "{t:%Y-%m},{x}", MONTHS),),
    "totals called rates": (long("date,rain (mm/day)", "{t:%Y-%m},{x}", MONTHS), "unit", "mm"),
    "rates in the title": ("Mean daily rainfall\n" + wide(ENGLISH, RATES), "unit"),
    "GHCN with a header": (long("ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME", "ASN00099999,{t:%Y%m%d},PRCP,{n},,,a,"),),
    "GHCN saved again": (long("STATION,DATE,PRCP,PRCP_ATTRIBUTES", 'USC00999999,{t:%m/%d/%Y},{n},",,7"'),),
    "GHCN in mm": (long("STATION,DATE,PRCP,PRCP_ATTRIBUTES", 'USC00999999,{t:%F},{x},",,7,0700"'),),
    "GHCN without flags": (long("STATION,DATE,PRCP", "USC00999999,{t:%F},{n}"), "unit", "0.1 mm"),
    "GHCN's service": (long("date,datatype,station,attributes,value", '{t:%F}T00:00:00,PRCP,GHCND:USC00999999,",,7,",{n}'),),
    "GHCN in lower case": (long("id,date,prcp,mflag,qflag", "USC00999999,{t:%F},{n},,") + "\nUSC00999999,2003-07-04,900,,G",),
    "a flag further on": (flagged("date,rain,tmax,rain_flag", ",20,INC", ",20,"), "missing"),
    "NOAA's days missing": (flagged("DATE,PRCP,PRCP_ATTRIBUTES", ',"4,,,7"', ',",,,7"'), "missing"),
    "not complete": (flagged("date,rain,complete", ",no", ",yes"),),
    "joined capitals": (wide(" ".join(f"PRECIP{m}" for m in ENGLISH.upper().split())),),
    "only the end is called a date": (long("from,end date,rain", lambda t, x: f"{t:%F},{t + DAY * t.days_in_month:%F},{x}", MONTHS),),
    "dekads in words": (long("年,月,旬,降水量", lambda t, x: f"{t.year},{t.month},{'上中下'[t.day // 10]}旬,{x}", DEKADS),),
    "dekads in the date": (long("dekad,rain", lambda t, x: f"{t:%Y%m}{t.day // 10 + 1},{x}", DEKADS),),
    "a flag in Spanish": (flagged("fecha,lluvia,marca", ",P", ","), "missing"),
    "a caret": (flagged("date,rain,flag", ",^", ","), "missing"),
    "a letter on the amount": (flagged("date,rain", "c"), "missing"),
    "a star in the legend": (flagged("* incomplete month\n\ndate,rain", "*"), "missing"),
    "a remark": (flagged("Datum,Niederschlag,Bemerkung", ",unvollständig", ","),),
    "a count of missing days": (flagged("date,rain,days_missing", ",9", ",0"),),
    "codes of eights": (coded(888.8, 999.9),),
    "a round code": (coded(500),),
    "a declared code": ("Missing value: -1\n" + coded(-1),),
    "Polish": (wide(POLISH, first="Rok"),),
    "Croatian": (wide(CROATIAN, first="Godina"),),
    "Croatian in rows": (long("godina,mjesec,mm", lambda t, x: f"{t.year},{CROATIAN.split()[t.month - 1]},{x}", MONTHS),),
    "Polish in dates": (long("data,opad", lambda t, x: f"{t.day} {POLISH.split()[t.month - 1]} {t.year},{x}"),),
    "Turkish capitals": (wide("OCAK ŞUBAT MART NİSAN MAYIS HAZİRAN TEMMUZ AĞUSTOS EYLÜL EKİM KASIM ARALIK", first="YIL"),),
    "Finnish, cut short": (wide("Tam Hel Maa Huh Tou Kes Hei Elo Syy Lok Mar Jou", first="Vuosi"),),
    "Greek": (wide("Ιαν Φεβ Μαρ Απρ Μαϊ Ιουν Ιουλ Αυγ Σεπ Οκτ Νοε Δεκ", first="Έτος"),),
    "Chinese": (wide(" ".join(f"{m}月" for m in range(1, 13)), first="年"),),
    "Roman": (wide("I II III IV V VI VII VIII IX X XI XII"),),
    "misspelt": (wide(ENGLISH.replace("Jul", "Jly").replace("Jan", "Jna")),),
    "alphabetical": (wide("Apr Aug Dec Feb Jan Jul Jun Mar May Nov Oct Sep", order=[3, 7, 11, 1, 0, 6, 5, 2, 4, 10, 9, 8]),),
    "numbered from October": (wide("10 11 12 1 2 3 4 5 6 7 8 9", order=[9, 10, 11, *range(9)]), "water_year", "calendar"),
    "plurals": (long("Années,Mesi,pioggia", "{t.year},{t.month},{x}", MONTHS),),
    "day, month, year, unnamed": (long("a,b,c,rain", "{t.day},{t.month},{t.year},{x}"),),
    "the 1st, month first": (long("date,rain", "{t:%m/%d/%Y},{x}", MONTHS),),
    "from and to": (long("von,bis,Niederschlag", lambda t, x: f"{t:%F},{t + DAY * t.days_in_month:%F},{x}", MONTHS),),
    "from and to, by day": (long("from,to,rain", lambda t, x: f"{t - DAY:%F} 23:00,{t:%F} 23:00,{x}"),),
    "from and to, by dekad": (long("start,end,rain", lambda t, x: f"{t:%F},{t + DAY * (9 if t.day < 21 else t.days_in_month - 21):%F},{x}", DEKADS),),
    "0900": (long("date,rain", "{t:%F} 0900,{x}"),),
    "a compact 0900": (long("date,rain", "{t:%Y%m%d} 0900,{x}"),),
    "24:00": (long("date,rain", "{t:%d/%m/%Y} 24:00,{x}"),),
    "24:00 in UTC": (long("date,rain", "{t:%F}T24:00Z,{x}"),),
    "09h00": (long("date,pluie", "{t:%d/%m/%Y} 09h00,{x}"),),
    "day numbers": (long("Date,rain", lambda t, x: f"{(t - DAYS.index[0]).days + 36892},{x}"),),
    "day numbers with a time": (long("Päivämäärä,rain", lambda t, x: f"{(t - DAYS.index[0]).days + 36892.375},{x}", MONTHS),),
    "year and day": (long("date,rain", "{t:%Y%j},{x}"),),
    "Tokyo": (stamped(DAYS, "Asia/Tokyo"), "timezone", "Asia/Tokyo"),
    "Delhi": (stamped(MONTHS, "Asia/Kolkata"), "timezone", "Asia/Kolkata"),
    "London": (stamped(MONTHS, "Europe/London"), "timezone", "Europe/London"),
    "Chicago": (stamped(DAYS, "America/Chicago"),),
    "unmarked UTC": (stamped(DAYS, "Europe/Rome", "%F %H:%M"), "timezone", "Europe/Rome"),
    "UTC in its own column": (stamped(DAYS, "Asia/Tokyo", "%F,%H:%M", "date,time (UTC),rain"), "timezone", "Asia/Tokyo"),
    "local offsets": (long("time,rain", lambda t, x: f"{t.isoformat()},{x}", DAYS.tz_localize("Europe/Rome")),),
    "dekads by date": (long("date,rain", "{t:%F},{x}", DEKADS),),
    "dekads through the year": (long("an,décade,pluie", lambda t, x: f"{t.year},{3 * t.month - 2 + t.day // 10},{x}", DEKADS),),
    "dekads in Roman": (long("mes,decena,lluvia", lambda t, x: f"{t:%Y-%m},{'I' * (t.day // 10 + 1)},{x}", DEKADS),),
    "dekads of unknown name": (long("year,month,k,rain", lambda t, x: f"{t.year},{t.month},{t.day // 10 + 1},{x}", DEKADS), "step"),
    "dekads with no header": (long("", lambda t, x: f"{t.year},{t.month},{t.day // 10 + 1},{x}", DEKADS), "step"),
    "dekads across": (wide(" ".join(f"{m}_{k}" for m in ENGLISH.split() for k in (1, 2, 3)), DEKADS),),
    "36 dekads across": (wide(" ".join(f"D{k}" for k in range(1, 37)), DEKADS),),
    "three dekads across": (long("year,month,dek1,dek2,dek3", lambda t, x: f"{t.year},{t.month},{x},0,0", MONTHS),),
    "two lines, ragged": (long("       TMAX  PRECIP\nFECHA (°C) (MM)", "{t:%d/%m/%Y} 31.5 {x}"),),
    "two lines, with commas": (long("Date,Temp,Rain\n,(C),(0.1 mm)", "{t:%F},20,{n}"),),
    "two lines, the date below": (long("Station 7,Temp,Rain,\nDate,(C),(0.1 mm),Wind", "{t:%F},20,{n},3"),),
    "units for the quantities only": (long("year month day tmax rain\nC 0.1mm", "{t:%Y %m %d} 20.5 {n}"),),
    "namesake flags": (long("Datum;RR;RR", "{t:%F};{x};1"),),
    "helpers in a CSV": (long("date,rain,,", "{t:%F},{x},{t.month},{t.year}"),),
    "a label that recurs is no station": (long("Date,Month name,Weekday name,rain", "{t:%F},{t:%B},{t:%A},{x}"),),
    "a factor in the units row": (long("Datum;Temp;Regen\nTT.MM.JJJJ;0,1 C;0,1 mm", "{t:%d.%m.%Y};123;{n}"),),
    "a column of units": (long("date,rain,Einheit", "{t:%F},{n},0.1 mm"),),
    "a column of rates' units": (long("date,rain,unidad", "{t:%Y-%m},{x:.6g},mm/día", RATES), "unit"),
    "a legend that wraps at in": (tenths("RR", "RR : precipitation amount in\n   0.1 mm\n"),),
    "a title that wraps at in": (long("Rainfall, given in\nmillimetres\n\ndate,rain", "{t:%F},{x}"),),
    "a title of two elements": (tenths("rain", "Temperature in 0.1 C and precipitation in 0.1 mm\n"),),
    "diviser par 10": (tenths("pluie (mm)", "Les valeurs sont à diviser par 10"), "unit"),
    "one sign for mm": (tenths("降水量(0.1㎜)"),),
    "a raised dot": (rates("precip (mm·day⁻¹)"), "unit"),
    "two codes, once each": (long("date,rain", "{t:%Y-%m},{x}", MONTHS) + "\n2004-07,888\n2005-07,999",),
    "a code of 99": (coded(99),),
    "days observed": (long("date,rain,days observed", "{t:%Y-%m},{x},{t.days_in_month}", MONTHS) + "\n2004-07,3.5,30",),
    "percent complete": (flagged("date,rain,completeness (%)", ",50", ",100"),),
    "days as a helper": (long("date,ndays,rain", "{t:%Y-%m},{t.days_in_month},{x}", MONTHS),),
    "a flag that the legend explains": (long("P = provisional\ndate,rain,flag", lambda t, x: f"{t:%Y-%m},{x},{'P' * (t.month == 7)}", MONTHS),),
    "a season that ends misspelt": (wide("Apr May Jun Jluy", order=[3, 4, 5, 6]),),
    "a season that begins misspelt": (wide("Jluy Aug Sep Oct", order=[6, 7, 8, 9]),),
    "a stamp of twelve digits": (long("Zeitstempel;Regen", "{t:%Y%m%d}0700;{x}"),),
    "midnights in another zone": (long("time,rain", lambda t, x: f"{t.isoformat()},{x}", DAYS.tz_localize("Asia/Tokyo").tz_convert("Europe/Berlin")), "timezone", "Asia/Tokyo"),
    "midnights in winter time": (long("time,rain", lambda t, x: f"{t.isoformat()},{x}", DAYS.tz_localize("Europe/Rome").tz_convert("Etc/GMT-1")), "timezone", "Europe/Rome"),
    "whole months at 21 UTC": (long("time,rain", "{t:%F}T21:00Z,{x}"),),
    "an evening in local time": (long("time,rain", "{t:%F}T21:00+09:00,{x}", DAYS[9:]),),
    "dekads among blank days": (DEKADS.asfreq("D").rename_axis("date").to_csv(header=["rain"]),),
    "named helpers": (long("date,Bln,Thn,value", "{t:%F},{t.month},{t.year},{x}"),),
}  # fmt: skip


def read(text, **arguments):
    return rg.read_rainfall(text.encode(), quiet=True, **arguments)


@pytest.mark.parametrize("name", FILES)
def test_the_julys_come_back(name):
    text, *question = FILES[name]
    answers = [{}]
    if question:
        with pytest.raises(rg.ReadError, match=f"{question[0]}=") as caught:
            read(text)
        choices = question[1:] or caught.value.candidates
        answers = [{caught.value.argument: choice} for choice in choices]
    assert answers
    for answer in answers:
        assert_allclose(rg.totals(read(text, **answer), 7), JULYS, rtol=1e-4)


YEARS = made_up(years=12).resample("YS").sum().round(1)
REFUSED = {
    "weeks": (long("date,rain", "{t:%F},{x}", WEEKS), "Weekly"),
    "ISO weeks": (long("when,rain", "{t:%G-W%V},{x}", WEEKS), "Weekly"),
    "numbered weeks": (long("Jahr,Woche,Regen", "{t:%G,%V},{x}", WEEKS), "Weekly"),
    "weeks between dates": (long("from,to,rain", lambda t, x: f"{t - 6 * DAY:%F},{t:%F},{x}", WEEKS), "Weekly"),
    "quarters between dates": (long("from,to,rain", lambda t, x: f"{t:%Y-%m},{t + 62 * DAY:%Y-%m},{x}", MONTHS[::3]), "not one calendar month"),
    "month to date": (long("date,rain", "{t:%F},{x:.1f}", DAYS.groupby(DAYS.index.to_period("M")).cumsum()), "counter"),
    "a monthly counter": (wide(ENGLISH, MONTHS.groupby(MONTHS.index.year).cumsum()), "counter"),
    "30-day sums": (long("date,rain", "{t:%F},{x:.1f}", DAYS.rolling(30).sum().dropna()), "running sums"),
    "12-month sums": (long("date,rain", "{t:%F},{x:.1f}", made_up(years=20).resample("MS").sum().rolling(12).sum().dropna()), "running sums"),
    "a counter that wavers": (long("date,rain", "{t:%F},{x:.1f}", DAYS.groupby(DAYS.index.year).cumsum() + np.resize([0, 2, 0], len(DAYS))), "counter"),
    "2-day sums": (long("date,rain", "{t:%F},{x:.1f}", (DAYS + DAYS.shift()).dropna()), "running sums"),
    "3-month sums of five years": (long("date,rain", "{t:%F},{x:.1f}", made_up(years=5).resample("MS").sum().rolling(3).sum().dropna()), "running sums"),
    "anomalies": (long("date,rain", "{t:%F},{x:.1f}", MONTHS - MONTHS.mean()), "anomalies"),
    "weeks that look like months": (long("date,rain", "{t:%G%V},{x}", WEEKS), "as most do"),
    "unknown months": (wide("Kohi Hui Pou Pae Hara Pipi Hongo Here Mahu Nuku Rangi Haki"), "rename them"),
    "an unknown month out of order": (wide("Apr Aug Dec Feb Jan Jly Jun Mar May Nov Oct Sep"), "'Jly'"),
    "a water year by position": ("Water years\n" + wide(ENGLISH).partition("\n")[2], "may not begin in January"),
    "October to September by number": ("Rain, Oct-Sep\n" + wide(" ".join(map(str, range(1, 13)))), "may not begin in January"),
    "two gauges unnamed": (long("date,rain", "{t:%F},{x}\n{t:%F},{n}", MONTHS), "would lose rain"),
    "ten-day rates": (long("date,rain (mm/day)", "{t:%F},{x}", DEKADS / 10), "differ in length"),
}  # fmt: skip


@pytest.mark.parametrize("name", REFUSED)
def test_refused_with_the_cause_and_no_wrong_choice(name):
    text, says = REFUSED[name]
    with pytest.raises(rg.ReadError, match=says) as caught:
        read(text)
    assert not caught.value.candidates


@pytest.mark.parametrize(
    ("head", "stamp"),
    [("date,rain", "12"), ("date,rain", "01"), ("Fecha,Lluvia anual", "06-30")],
)
def test_years_stamped_with_one_month(head, stamp):
    text = long(head, f"{{t.year}}-{stamp},{{x}}", YEARS)
    with pytest.raises(rg.ReadError, match="step='annual'"):
        read(text)
    assert_allclose(rg.totals(read(text, step="annual")), YEARS)
    december = long("December rain, annual series\ndate,rain", "{t.year}-12,{x}", YEARS)
    assert_allclose(rg.totals(read(december), 12), YEARS)


@pytest.mark.parametrize("dated", [False, True], ids=["file", "Series"])
@pytest.mark.parametrize(
    ("series", "says"),
    [
        (DAYS.resample("QS").sum().round(1), "3 months apart"),
        (YEARS[:4].shift(11, "MS"), "always in month 12"),
    ],
    ids=["quarters", "a few years"],
)
def test_months_that_may_be_longer_periods_warn(series, says, dated):
    def total(**step):
        text, month = long("date,rain", "{t:%F},{x}", series), series.index[0].month
        return rg.totals(series if dated else read(text, **step), month, **step)

    with pytest.warns(UserWarning, match=says):
        total()
    assert total(step="monthly").iloc[0] == pytest.approx(series.iloc[0])


def test_totals_checks_the_zone_and_the_step_of_a_series():
    abroad = DAYS.tz_localize("UTC").tz_convert("America/Denver")
    with pytest.raises(ValueError, match="timezone="):
        rg.totals(abroad, 7)
    assert_allclose(rg.totals(abroad, 7, timezone="UTC"), JULYS)
    assert_allclose(rg.totals(DEKADS.asfreq("D"), 7), JULYS)
    with pytest.raises(ValueError, match="step='annual'"):
        rg.totals(YEARS.shift(11, "MS"), 12)


@pytest.mark.parametrize(
    ("clock", "zone"), [("00:00", "America/Lima"), ("24:00", "Asia/Tokyo")]
)
def test_a_time_zone_does_not_move_plain_dates(clock, zone):
    record = read(long("date,rain", f"{{t:%F}} {clock},{{x}}"), timezone=zone)
    assert record.index.equals(DAYS.index.to_period())
    assert_allclose(rg.totals(DAYS, 7, timezone=zone), JULYS)


def test_a_storm_of_several_days_is_no_running_sum():
    summer = DAYS[:120].copy()
    summer.iloc[90:94] = [310, 290, 270, 250]
    assert_allclose(read(long("date,rain", "{t:%F},{x}", summer)), summer)


def test_a_count_of_days_is_applied_unless_the_caller_declines():
    text = long("date,rain,havaintoja", "{t:%Y-%m},{x},{t.days_in_month}", MONTHS)
    text += "\n2004-01,3.5,12"
    assert np.isnan(read(text).iloc[-1]) and read(text, missing=[]).iloc[-1] == 3.5


def test_decimals_beside_a_factor_are_a_question_in_a_wet_place_too():
    with pytest.raises(rg.ReadError, match="only their precision"):
        read(long("date,rain (0.1 mm)", "{t:%F},{x:.1f}", 2 * DAYS))


@pytest.mark.parametrize(
    "write",
    [
        lambda t, x, n: f"{t:%F},{x},{n}",
        lambda t, x, n: f"{t:%F},{x or 'S'}{'A' * bool(n and n > 1)},",
        lambda t, x, n: f"{t:%F},{x},{24 * n if n else ''}",
        lambda t, x, n: f"{t:%F},{x or 0},{'A' * (n > 1) if n else 'C'}",
    ],
)
def test_gathered_amounts_count_only_inside_a_period(write):
    rows = {t: write(t, f"{x}", 1) for t, x in DAYS.items()}
    for first, last in [("2001-07-10", "2001-07-13"), ("2002-06-29", "2002-07-01")]:
        days = DAYS[first:last]
        rows |= {t: write(t, "", "") for t in days.index}
        rows[days.index[-1]] = write(days.index[-1], f"{days.sum():.1f}", len(days))
    third = "flag" if write(DAYS.index[0], "", "")[-1] == "C" else "días"
    record = read("\n".join([f"fecha,lluvia,{third}", *rows.values()]))
    assert_allclose(rg.totals(record, 7), JULYS[[0, 2]])
    assert rg.totals(record, 6).attrs["incomplete"] == (2002,)
    assert_allclose(rg.totals(record), DAYS.resample("YS").sum())
    assert rg.totals(record, start="07-12", days=9).attrs["incomplete"] == (2001,)


def test_a_format_with_its_own_code_keeps_a_real_999():
    days = "".join(f"{n:5}  7" for n in [999, 0, 12, *[0] * 28])
    assert read(f"USC00999999199007PRCP{days}").max() == 99.9
    text = "RR: precipitation in 0.1 mm (missing is -9999)\n\nDATE,RR\n19900713,999\n19900714,3"
    assert read(text).max() == 99.9


def test_an_amount_after_a_date_is_not_taken_for_a_time():
    text = long("", lambda t, x: f"31.12.{t.year} {str(x).replace('.', ',')}", YEARS)
    assert_allclose(read(text), YEARS)


def test_listing_one_code_does_not_turn_another_into_rain():
    with pytest.raises(rg.ReadError, match="'999' may also") as caught:
        read(coded(888, 999), missing=888)
    record = read(coded(888, 999), missing=caught.value.candidates[0])
    assert record.max() == DAYS.max()


def test_an_amount_beyond_the_world_record_is_a_question():
    slipped = DAYS.mask(DAYS.index == "2002-03-04", 2460.5)
    text = long("date,rain (mm)", "{t:%F},{x}", slipped)
    for given in ({}, {"unit": "mm"}):
        with pytest.raises(rg.ReadError, match=r"2002-03-04 is 2,460 mm") as caught:
            read(text, **given)
    assert read(text, missing=caught.value.candidates[0]).isna().sum() == 1
    with pytest.raises(rg.ReadError, match="No gauge") as caught:
        read(long("date,rain (inches)", "{t:%F},{x}", 3 * DAYS))
    assert caught.value.candidates == ("mm",)
    with pytest.warns(UserWarning, match=f"mean year of {DAYS.sum() / 3:.0f} inch"):
        read(long("date,rain (inches)", "{t:%F},{x}"))


@pytest.mark.parametrize(
    ("text", "advised", "stated"),
    [
        (tenths("rain"), "0.1 mm", "mm"),
        (long("date,rain (mm)", "{t:%Y-%m},{n}", MONTHS), "0.1 mm", "mm"),
        (rates("rain (mm)"), "mm/day", "mm"),
        (rates("rain"), "mm/day", "mm"),
        (long("date,rain", "{t:%F},{x:.6g}", DAYS / 86400), "mm/s", "mm"),
    ],
    ids=["daily tenths", "monthly tenths", "rates", "bare rates", "a bare flux"],
)
def test_a_suspicious_size_warns_even_when_quiet(text, advised, stated):
    with pytest.warns(UserWarning, match=f"unit='{advised}'") as caught:
        record = read(text)
    assert str(caught[0].message) in record.attrs["summary"]
    assert caught[0].filename == __file__
    assert read(text, unit=stated).equals(record)
    assert_allclose(rg.totals(read(text, unit=advised), 7), JULYS, rtol=1e-4)


@pytest.mark.parametrize("year", [12000, 2])
def test_real_extremes_are_read(year):
    monsoon = MONTHS * np.tile([0, 0, 1, 2, 5, 9, 9, 7, 4, 2, 0, 0], 3)
    amounts = (monsoon * 3 * year / monsoon.sum()).round(int(year == 2))
    text = long("date,rain (mm)", "{t:%Y-%m},{x:g}", amounts)
    with pytest.warns(UserWarning, match="unit="):
        assert_allclose(read(text), amounts)
    assert_allclose(read(text, unit="mm"), amounts)


def test_the_summary_gives_the_mean_year_and_the_wettest_period():
    summary = read(long("date,rain (mm)", "{t:%Y-%m},{x}", MONTHS)).attrs["summary"]
    assert f"Mean year: {MONTHS.sum() / 3:.0f} mm." in summary
    assert f"Wettest month: {MONTHS.max():.0f} mm ({MONTHS.idxmax():%Y-%m})" in summary


@pytest.mark.slow
def test_no_bundled_station_raises_an_alarm():
    network = (10 * rg.datasets.colorado()).round().dropna(how="all", axis=1)
    given = rg.read_rainfall.__kwdefaults__ | {"value": None, "station": None}
    defaults = Options(**{name: given[name] for name in given if name != "quiet"})
    for k, (_, mm) in enumerate(network.items()):
        numbers = Numbers(mm, "monthly")
        refuse_running_sums(mm.to_numpy(), mm.index.asi8, "monthly")
        assert not doubt_size(numbers, Unit("mm"), Hints())
        assert not refuse_impossible(numbers, Unit("mm"), ())
        cells = mm.dropna().astype(int).astype(str).to_numpy(object)
        table = Table(["rain"], [""], cells[:, None], np.arange(len(cells)))
        assert read_amounts(table, cells, [], defaults).values.sum() == mm.sum()
        if k % 25 == 0:  # the rest of the route is the same for all
            text = mm.dropna().to_csv(header=["rain (mm)"], float_format="%.0f")
            assert read(text).sum() == mm.sum()


UNITS = [
    ("(mm)", 1), ("", 1), ("(0.1 mm)", 10), ("(mm x 10)", 10), ("(décimas de mm)", 10),
    ("[1/10 mm]", 10), ("(cm)", 0.1), ("(kg m-2)", 1), ("(mm/day)", None), ("(mm/giorno)", None),
]  # fmt: skip
DATES = [
    ("date", "%Y-%m-%d"), ("Fecha", "%d/%m/%Y"), ("date", "%m/%d/%Y 0700"), ("date", "%d%b%Y 2400"),
    ("Jahr|Monat|Tag", "%Y|%m|%d"), ("dia|mes|ano", "%d|%m|%Y"), ("year|doy", "%Y|%j"),
    ("date", "%Y%j"), ("date", "%y%j"), ("time", "%Y-%m-%dT%H:%MZ"),
]  # fmt: skip


@pytest.mark.parametrize("seed", range(40))
def test_any_mix_comes_back_right_or_raises(seed):
    rng = np.random.default_rng(seed)

    def pick(choices):
        return choices[rng.integers(len(choices))]

    daily = made_up(seed, years=2)
    step = pick(["daily", "daily", "monthly", "monthly", "dekads", "weeks", "counter"])
    series = {
        "daily": daily,
        "monthly": daily.resample("MS").sum(),
        "dekads": daily.groupby(DEKADS.index.searchsorted(daily.index, "right"))
        .sum()
        .set_axis(DEKADS.index[:72]),
        "weeks": daily.resample("W").sum(),
        "counter": daily.groupby(daily.index.year).cumsum(),
    }[step]
    (unit, factor), (head, form) = pick(UNITS), pick(DATES)
    if factor is None:
        series = series / {"monthly": series.index.days_in_month, "dekads": 10}.get(
            step, 1
        )
    if form.endswith("Z"):
        series = series.tz_localize(
            pick(["UTC", "Asia/Tokyo", "Europe/Oslo"])
        ).tz_convert("UTC")
    series = (series * (factor or 1)).round(6)
    name, extra = pick(["rain", "Lluvia", "Niederschlag"]), pick(["", "|tmax", "|flag"])
    cell = {"": "", "|tmax": "|21.5", "|flag": "|"}[extra]
    text = long(f"{head}|{name} {unit}{extra}", f"{{t:{form}}}|{{x:.7g}}{cell}", series)
    text, answers = text.replace("|", pick(",;\t")), {}
    for _ in range(4):  # an only choice is advice, which must not mislead either
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                record = read(text, **answers)
            break
        except rg.ReadError as error:
            if len(error.candidates) != 1:
                assert error.argument or step in ("weeks", "counter", "dekads")
                return
            answers[error.argument] = error.candidates[0]
    in_mm = record * (10 if record.attrs["unit"] == "cm" else 1)
    expected = daily[daily.index.month == 7].resample("YS").sum()
    assert_allclose(rg.totals(in_mm, 7), expected, rtol=1e-4)
