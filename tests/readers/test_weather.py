"""Weather files. The small samples are made here, in the layouts that the formats' publishers use."""

import gzip
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import HAPropsSI

from hotwell.base.errors import InputError
from hotwell.readers.weather import read_weather

PUBLIC = Path(__file__).parents[3] / "shared" / "reference" / "weather"
AIR = [(0.5, 80), (1.5, 70), (4.0, 60)]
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
    "nsrdb": lines(
        "1999,2,1,{start},30,150,400,{T},-9,{RH},960,3,0",
        "Source,Latitude,Longitude,Time Zone,Local Time Zone,Pressure Units\nNSRDB,40,-105,-7,-7,mbar\n"
        "Year,Month,Day,Hour,Minute,GHI,DNI,Temperature,Dew Point,Relative Humidity,Pressure,Wind Speed,Cloud Type\n",
    ),
    "sam": lines(
        "1999,2,1,{start},150,{T},-9,{RH},960,3",
        "Source,Latitude,Longitude,Time Zone\nTMY3,33,-112,-7\nYear,Month,Day,Hour,GHI,Tdry,Tdew,RH,Pres,Wspd\n",
    ),
    "nasa power": lines(
        "2023,2,1,{start},{T},{RH},96,1,3,150",
        "-BEGIN HEADER-\nDates (month/day/year): 02/01/2023 through 02/01/2023 in LST\n"
        "Location: Latitude  40.5   Longitude -105.2\n-END HEADER-\n"
        "YEAR,MO,DY,HR,T2M,RH2M,PS,WS2M,WS10M,ALLSKY_SFC_SW_DWN\n",
    ),
    "open-meteo": lines(
        "2023-02-01T0{start}:00,{T},{RH},1020,960,10.8,150",
        "latitude,longitude,elevation,utc_offset_seconds,timezone\n48.1,11.5,500,3600,Europe/Berlin\n\n"
        "time,temperature_2m (°C),relative_humidity_2m (%),pressure_msl (hPa),surface_pressure (hPa),"
        "wind_speed_10m (km/h),shortwave_radiation (W/m²)\n",
    ),
    "saved by pandas": lines(
        "2023-02-01 0{start}:00:00-05:00,{T},{RH},96000,3,150", ",temp_air,relative_humidity,pressure,wind_speed,ghi\n"
    ),
    "with a mean": lines("{T},{RH},960,3,150,2023-02-01 0{start}:00", "t,rh,p,wind,ghi,Local time\n")
    + "2,70,960,3,150,Mean",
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
    weather = read_weather(
        next(PUBLIC.glob(pattern), None) or pytest.skip(f"No whole public year was read: {pattern} is absent.")
    )
    means = weather.hours.mean()
    assert (len(weather.hours), weather.faults) == (8760, {})
    assert means.air_temperature - 273.15 == pytest.approx(temperature, abs=0.005)
    # Below 0 °C the humidity is over ice, which is at most 22 % more in these years.
    most = humidity + 22 * (weather["air_temperature"] < 273.16).mean()
    assert humidity - 0.05 < 100 * means.relative_humidity < most
    assert means.air_pressure == pytest.approx(pressure, abs=0.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (epw([(1, 50), (99.9, 50)]), "line 10: 99.9"),
        (epw([(1, 50), (1, 50), (1, 999)]), "line 11: 999"),
        (epw([(1, 50), ("", 50)]), "line 10: no value"),
        (epw().replace("1999,2,1,2,", "1999,2,1,1,"), "line 10: the .* from 01 Feb 00:00 follows"),
        (epw()[:-40], "line 11 has"),
        (SAMPLES["dwd 2015"].replace(" 1.5 ", " "), "line 5 has 16 fields"),
        (SAMPLES["tmy3"].replace("1.5", "-9900"), "line 4: -9900"),
        ("time,t [C],rh\n1/2/2023 0:00,5,50\n1/2/2023 1:00,5,50\n", "line 2.*01 February or 02 January"),
        ("time,t [C],rh\n2023-01-01 0:00,5,50\n2023-01-01 0:10,5,50\n2023-01-01 0:25,5,50", "line 4.*every 10 min"),
        ("time,t [C],rh\nsoon,5,50\n", "line 2: 'soon' is not a time"),
        ("t,rh\n50,50\n55,50\n85,50\n", "line 4: 85\n.*give the unit"),
        ("t [C],rh [%]\n5,0.5\n", "fractions"),
        ("t [C],temp [F]\n5,41\n", "two columns"),
        ("t [C],moisture\n5,50\n", "no column for relative_humidity.*not used: 'moisture'"),
        ("Fecha,t [C],rh\n2023-01-01 0:00,5,50\n2023-01-01 0:30,5,50\n", "'Fecha' looks like a time"),
        ("when,t [C],rh\n1672531200,5,50\n1672533000,5,50\n", "'when' looks like a time"),
        ("x,hour,t [C],rh\n01.07.2023,0,5,50\n01.07.2023,1,5,50\n", "'x' looks like a time"),
        ("elapsed minutes,t [C],rh\n0,5,50\n10,5,50\n", "looks like a time"),
        ("month,t [C],rh\n1,5,50\n2,5,50\n", "does not tell how long each row lasts"),
        ("month,hour,t [C],rh\n1,23,5,50\n2,0,5,50\n", "line 3: month 2 does not follow"),
        ('{"outputs": {}}', "is not whole JSON"),
        ("GRIB\x01", "NetCDF or GRIB"),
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


def json_of(outputs):
    return json.dumps({"inputs": {"location": {"longitude": 29}}, "outputs": outputs})


COLUMNS = ["hour_of_day", "air_temperature", "relative_humidity", "air_pressure", "wind_speed", "solar_irradiance"]
PVGIS_ROW = {"T2m": 20, "RH": 50, "G(h)": 150, "WS10m": 3, "SP": 96000}
WHOLE, HALF_SATURATED = [2, 293.15, 0.5, 96000, 3, 150], HAPropsSI("D", "T", 293.15, "R", 0.5, "P", 96000)
IN_UTC = {
    "era5": (
        f"valid_time,u10,v10,d2m,t2m,msl,sp,ssrd,latitude,longitude\n"
        f"2023-02-01 00:00:00,-1.8,2.4,{HALF_SATURATED},293.15,102000,96000,540000,45,29\n",
        WHOLE,
    ),
    "nsrdb": (
        "Source,Longitude,Time Zone,Local Time Zone\nNSRDB,20,0,2\n"
        "Year,Month,Day,Hour,Minute,Temperature,Relative Humidity,Pressure,Wind Speed,GHI\n"
        "2023,2,1,0,0,20,50,960,3,150",
        WHOLE,
    ),
    "nasa power": (
        "Dates: 02/01/2023 in UTC\nLocation: latitude 45 longitude 29\nYEAR,MO,DY,HR,T2M,RH2M\n2023,2,1,0,20,50",
        [2, 293.15, 0.5, None, None, None],
    ),
    "pvgis json": (json_of({"tmy_hourly": [{"time(UTC)": "20230201:0000"} | PVGIS_ROW]}), WHOLE),
    "pvgis hourly json": (
        json_of({"hourly": [{"time": "20230201:0010", "G(i)": 9, "T2m": 20, "WS10m": 3}]}),
        [2, 293.15, None, None, 3, None],
    ),
    "pvgis hourly": (
        "Latitude (decimal degrees):\t45\nLongitude (decimal degrees):\t29\n\nSlope: 30 deg.\n"
        "time,P,G(i),H_sun,T2m,WS10m,Int\n"
        "20230201:0010,0,0,0,20,3,0\n\nP: PV system power (W)\nG(i): Global irradiance\nT2m: 2-m air temperature\n",
        [2, 293.15, None, None, 3, None],
    ),
    "pvgis epw": (epw([(20, 50)]).replace("Town,,,,0,48,11,1", "unknown,-,unknown,ECMWF/ERA,unknown,45,29,2"), WHOLE),
    "open-meteo json": (
        '{"longitude": 29, "utc_offset_seconds": 0, "hourly": {"time": ["2023-02-01T00:00"], "temperature_2m": [68],'
        '"wind_speed_10m": [5.8315]},'
        '"hourly_units": {"time": "iso8601", "temperature_2m": "°F", "wind_speed_10m": "kn"}}',
        [2, 293.15, None, None, 3, None],
    ),
    "meteostat": (
        "time,temp,dwpt,rhum,prcp,snow,wdir,wspd,wpgt,pres,tsun,coco\n"
        "2023-02-01 00:00:00,20,9.3,50,0,,90,10.8,,1020,,1\n",
        [0, 293.15, 0.5, None, 3, None],
    ),
    "meteostat in capitals": ("TIME,TEMP,RHUM,WSPD\n2023-02-01 00:00,20,50,10.8\n", [0, 293.15, 0.5, None, 3, None]),
    "meteostat bulk": ("2023-02-01,00,20,9.3,50,0,,90,10.8,,1020,,1\n", [0, 293.15, 0.5, None, 3, None]),
    "dwd station": (
        "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;P;P0;eor\n   44;2023020100;  3;  20.0;  50.0;1020;960;eor\n",
        [1, 293.15, 0.5, 96000, None, None],
    ),
}


@pytest.mark.parametrize("name", IN_UTC)
def test_a_services_units_and_clock_are_known_and_sea_level_is_not_the_site(tmp_path, name):
    text, expected = IN_UTC[name]
    weather = read(tmp_path, text)
    given = {name: value for name, value in zip(COLUMNS, expected, strict=True) if value is not None}
    assert weather.hours.iloc[0].to_dict() == pytest.approx(given | {"day_of_year": 32}, rel=1e-3)
    assert not weather.faults and any("UTC" in note for note in weather.notes)


def test_a_download_is_read_as_it_was_packed(tmp_path):
    text = "STATIONS_ID;MESS_DATUM;QN;PP_10;TT_10;TM5_10;RF_10;eor\n" + "".join(
        f"44;2023020100{minute}0;3;960;20;18;50;eor\n" for minute in range(6)
    )
    with zipfile.ZipFile(tmp_path / "station.zip", "w") as archive:
        archive.writestr("Metadaten.txt", "about the station")
        archive.writestr("produkt_zehn_min_tu.txt", text)
    (tmp_path / "station.gz").write_bytes(gzip.compress(text.encode()))
    for name in ("station.zip", "station.gz"):
        weather = read_weather(tmp_path / name)
        assert (weather.duration(6), weather.hours.minute.tolist()) == (1, [0, 10, 20, 30, 40, 50])
        assert weather.unused == ["STATIONS_ID", "TM5_10"]


def test_pvlibs_frames_give_what_their_files_give(tmp_path):
    import pvlib

    data = Path(pvlib.__file__).parent / "data"
    (tmp_path / "year.epw").write_text(epw())
    tmy2, tmy3 = pvlib.iotools.read_tmy2(data / "12839.tm2")[0], pvlib.iotools.read_tmy3(data / "723170TYA.CSV")[0]
    frames = {data / "12839.tm2": tmy2, data / "723170TYA.CSV": tmy3}
    for file, frame in (frames | {tmp_path / "year.epw": pvlib.iotools.read_epw(tmp_path / "year.epw")[0]}).items():
        expected = read_weather(file).hours[1:20].reset_index(drop=True)
        pd.testing.assert_frame_equal(read_weather(frame[1:20]).hours, expected)
    assert read_weather(tmy2[:9])["air_temperature"] == pytest.approx(tmy2.DryBulb[:9].to_numpy() / 10 + 273.15)


@pytest.mark.parametrize("step", ["10min", "30min", "3h", "24h"])
@pytest.mark.parametrize("form", ["index", "parts", "text"])
def test_any_regular_step_is_read(step, form):
    times = pd.date_range("2023-02-20", "2023-03-02", freq=step, inclusive="left")
    stamps = {"index": {}, "text": {"Date/Time": times.strftime("%d/%m/%Y %H:%M")}}
    stamps["parts"] = {part: getattr(times, part) for part in ("year", "month", "day", "hour", "minute")}
    weather = read_weather(pd.DataFrame(stamps[form] | {"t": 5.0}, times if form == "index" else None))
    assert (weather.duration(len(weather.hours)), weather.hours.day_of_year.iloc[-1]) == (240, 60)


def test_short_gaps_are_bridged_only_on_request(tmp_path):
    rows = ["0:00,0", "1:00,1", "2:00,2", "5:00,5", "6:00,-999", "7:00,7"]
    file = tmp_path / "weather.csv"
    file.write_text("time,t [C]\n" + "".join(f"2023-01-01 {row}\n" for row in rows))
    for hours in (0, 1):
        with pytest.raises(InputError, match=r"line 5: .* The gap is 2 h long.*bridge_hours"):
            read_weather(file, hours)
    weather = read_weather(file, bridge_hours=2)
    assert weather["air_temperature"] == pytest.approx(273.15 + np.arange(8))
    assert [note.split()[0] for note in weather.notes if "bridged" in note] == ["1", "2"]


@pytest.mark.parametrize("column", [{"rh [%]": [60]}, {"dew point [C]": [-25.78]}])
def test_humidity_below_freezing_is_over_water(column):
    """Supercooled water has 125.5 Pa at -20 °C and 75.3 Pa at -25.78 °C (Murphy and Koop 2005)."""
    humidity = read_weather(pd.DataFrame({"t [C]": [-20]} | column))["relative_humidity"][0]
    assert HAPropsSI("P_w", "T", 253.15, "R", humidity, "P", 1e5) == pytest.approx(75.3 * 1.005, rel=5e-3)
