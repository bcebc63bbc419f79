"""Weather files. The small samples are made here, in the layouts that the formats' publishers use."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import HAPropsSI

from hotwell.base.errors import InputError
from hotwell.readers.weather import read_weather

PUBLIC = Path(__file__).parents[3] / "shared" / "reference" / "weather"
AIR = [(-2.5, 80), (1.5, 70), (4.0, 60)]
"""°C and %, at 960 hPa, with a wind of 3 m/s and 150 W/m² of sun."""


def lines(form, header, air=AIR):
    return header + "".join(form.format(T=T, RH=RH, start=k, end=k + 1) + "\n" for k, (T, RH) in enumerate(air))


def epw(air=AIR):
    header = "LOCATION,Town,,,,0,48,11,1,500\n" + "COMMENTS,\n" * 6 + "DATA PERIODS,1,1,Data,Sunday,1/1,12/31\n"
    return lines("1999,2,1,{end},0,?,{T},-5,{RH},96000,0,0,0,150,0,0,0,0,0,0,90,3" + ",0" * 13, header, air)


SAMPLES = {
    "epw": epw(),
    "epw from a spreadsheet": epw().replace(",", ";").replace(".", ","),
    "tmy3": lines(
        "02/01/1999,0{end}:00,150,{T},{RH},960,3",
        '1,"TOWN",NC,-5,36,-80,273\n'
        "Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),Dry-bulb (C),RHum (%),Pressure (mbar),Wspd (m/s)\n",
    ),
    "part of pvgis": lines(
        "19990201:0{start}00,{T},{RH},150,3,96000",
        "Latitude (decimal degrees): 45\nLongitude (decimal degrees): 1\ntime(UTC),T2m,RH,G(h),WS10m,SP\n",
    )
    + "\nT2m: temperature\n",
    "dwd 2010": lines(
        "13 1 2 1 {end} 8 40 3.0 {T} 960.0 4.0 {RH} 60 100 50 9 279 -320 9",
        "Höhe\nRG IS MM DD HH N WR WG t p x RF W B D IK A E IL\n***\n",
    ),
    "dwd 2015": lines(
        "4000500 2500500 2 1 {end} {T} 960 40 3.0 8 4.0 {RH} 100 50 279 -320 1",
        "Höhe\n  RW HW MM DD HH t p WR WG N x RF B D A E IL\n*** \n",
    ),
    "german": lines(
        "01.02.2023;0{start}:00;{T} ;{RH};960;3;150",
        "Wetter\nDatum;Uhrzeit;Temperatur [°C];Luftfeuchte [%];Luftdruck [hPa];Wind;Globalstrahlung\n",
    ),
    "iso": lines(
        "2023-02-01T0{start}:00+01:00,{T},{RH},96,3,150",
        "Time,Air Temperature,Relative Humidity,air_pressure,wind_speed,GHI\n",
    ),
}


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "weather").write_text(text, encoding)
    return read_weather(tmp_path / "weather")


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_gives_the_same_hours(tmp_path, name, encoding):
    hours = read(tmp_path, SAMPLES[name], encoding).hours
    expected = [[32, k, T + 273.15, RH / 100, 96000, 3, 150] for k, (T, RH) in enumerate(AIR)]
    assert hours.to_numpy() == pytest.approx(np.array(expected))


def test_with_no_file_it_is_pvlibs_year_and_says_so():
    from pvlib.iotools import read_tmy3

    weather = read_weather()
    data, _ = read_tmy3(weather.source)
    assert weather["air_temperature"] == pytest.approx(data.temp_air.to_numpy() + 273.15)
    assert weather.hours.iloc[[0, -1], :2].to_numpy().tolist() == [[1, 0], [365, 23]]
    assert "Greensboro" in weather.notes[0]


def test_a_whole_pvgis_year_is_moved_from_utc_to_local_time(tmp_path):
    header = "Latitude (decimal degrees): 45\nLongitude (decimal degrees): 29\nElevation (m): 5\nmonth,year\n"
    header += "".join(f"{month},2019\n" for month in range(1, 13)) + "time(UTC),T2m,RH,SP\n"
    rows = [f"{time:%Y%m%d:%H%M},{time.hour},50,99000\n" for time in pd.date_range("2019", periods=8760, freq="h")]
    hours = read(tmp_path, header + "".join(rows)).hours
    assert ((hours.air_temperature - 273.15 + 2).round() % 24 == hours.hour_of_day).all()
    with pytest.raises(InputError, match="line 118: the hour from 05 Jan 05:00 follows that from 05 Jan 03:00"):
        read(tmp_path, header + "".join(rows[:100] + rows[101:]))


@pytest.mark.parametrize(
    ("pattern", "temperature", "humidity", "pressure"),
    [("*.epw", 9.09, 74.2, 95648), ("tmy*.csv", 13.56, 75.1, 99855), ("TRY*.dat", 8.59, 81.7, 96916)],
)
def test_public_years(pattern, temperature, humidity, pressure):
    """The means of the files' own columns, for Munich, 45 N 8 E and Mühldorf."""
    weather = read_weather(next(PUBLIC.glob(pattern), None) or pytest.skip("the public weather files are absent"))
    means = weather.hours.mean()
    assert (len(weather.hours), weather.notes, weather.faults) == (8760, [], {})
    assert means.air_temperature - 273.15 == pytest.approx(temperature, abs=0.005)
    assert 100 * means.relative_humidity == pytest.approx(humidity, abs=0.05)
    assert means.air_pressure == pytest.approx(pressure, abs=0.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (epw([(1, 50), (99.9, 50)]), "line 10: 99.9"),
        (epw([(1, 50), (1, 50), (1, 999)]), "line 11: 999"),
        (epw([(1, 50), ("", 50)]), "line 10: no value"),
        (epw().replace("1999,2,1,2,", "1999,2,1,1,"), "line 10: the hour from 01 Feb 00:00 follows"),
        (epw()[:-40], "line 11 has"),
        (SAMPLES["dwd 2015"].replace(" 1.5 ", " "), "line 5 has 16 fields"),
        (SAMPLES["tmy3"].replace("1.5", "-9900"), "line 4: -9900"),
        ("time,t [C],rh\n1/2/2023 0:00,5,50\n1/2/2023 1:00,5,50\n", "line 2.*01 February or 02 January"),
        ("time,t [C],rh\n2023-01-01 0:00,5,50\n2023-01-01 0:10,5,50\n", "line 3.*one row for every hour"),
        ("time,t [C],rh\nsoon,5,50\n", "line 2: 'soon' is not a time"),
        ("t,rh\n50,50\n55,50\n85,50\n", "line 4: 85\n.*give the unit"),
        ("t [C],rh [%]\n5,0.5\n", "fractions"),
        ("t [C],temp [F]\n5,41\n", "two columns"),
        ("t [C]\n5\n", "no column for relative_humidity"),
    ],
)
def test_a_missing_or_absurd_hour_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text).wet_bulb()


@pytest.mark.parametrize("form", ["%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p", "%d %b %Y %H:%M", "%Y%m%d%H", "%Y/%m/%d %X"])
def test_the_run_of_hours_tells_day_from_month(tmp_path, form):
    times = pd.date_range("2023-02-01 23:00", periods=2, freq="h")
    hours = read(tmp_path, "time,t [C]\n" + "".join(f"{time:{form}},5\n" for time in times)).hours
    assert hours.iloc[:, :2].to_numpy().tolist() == [[32, 23], [33, 0]]


def test_wet_bulb_from_a_dew_point_agrees_with_coolprop():
    index = pd.date_range("2024-02-29", periods=1, freq="h")
    weather = read_weather(pd.DataFrame({"temp_air": 30.0, "temp_dew": 15.0, "pressure": 9e4}, index=index))
    assert weather.wet_bulb() == pytest.approx([HAPropsSI("B", "T", 303.15, "D", 288.15, "P", 9e4)], abs=0.02)
    assert weather.hours.day_of_year[0] == 60
    assert any("read in °C" in note for note in weather.notes)
