"""Write a record as each logger's software would, for the fixtures, the tests and the benchmarks."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta

BEGAN = datetime(2025, 6, 17, 23, 59, 30)  # so that every record crosses midnight
FEET, KPA, PSI = 1 / 0.3048, 9.80665, 9.80665 / 6.894757293168
Rows = Iterable[tuple[float, float]]  # seconds and metres of water


def _stamped(rows: Rows) -> Iterator[tuple[datetime, float, float]]:
    return ((BEGAN + timedelta(seconds=time), time, level) for time, level in rows)


def _text(head: str, lines: Iterable[str], foot: str = "", encoding: str = "cp1252") -> bytes:
    return "\n".join([head, *lines, foot]).replace("\n", "\r\n").encode(encoding)


def _tenths(stamp: datetime) -> str:
    return f"{stamp:%Y/%m/%d %H:%M:%S}.{stamp.microsecond // 100_000}"


def solinst_csv(rows: Rows, well: str) -> bytes:
    head = (
        f"Serial_number:\n2000123\nProject ID:\nSample\nLocation:\n{well}\nLEVEL\nUNIT: m\nOffset: 0.000000 m\n"
        "TEMPERATURE\nUNIT: °C\nDate,Time,ms,LEVEL,TEMPERATURE"
    )
    return _text(head, (f"{s:%Y/%m/%d,%H:%M:%S},{s.microsecond // 1000},{w:.4f},11.2" for s, _, w in _stamped(rows)))


def solinst_old_csv(rows: Rows, well: str) -> bytes:
    head = (
        f"Serial Number\n\t1000123\nProject ID\n\tSample\nLocation\n\t{well}\nChannel 1\nLEVEL\n\tOffset\n\t0.00 cm\n"
        ",Date,Time,100 ms,LEVEL,TEMPERATURE"
    )
    lines = (
        f"{n},{s:%m/%d/%Y,%I:%M:%S %p},{s.microsecond // 100_000},{100 * w:.2f},11.2"
        for n, (s, _, w) in enumerate(_stamped(rows), 1)
    )
    return _text(head, lines)


def solinst_xle(rows: Rows, well: str) -> bytes:
    channels = "".join(
        f"<Ch{n}_data_header><Identification>{name}</Identification><Unit>{unit}</Unit></Ch{n}_data_header>\n"
        for n, name, unit in ((1, "LEVEL", "ft"), (2, "TEMPERATURE", "°C"))
    )
    head = (
        '<?xml version="1.0" ?>\n<Body_xle>\n<Instrument_info><Instrument_type>LT_EDGE</Instrument_type>'
        "<Model_number>M10</Model_number><Serial_number>2000123</Serial_number></Instrument_info>\n"
        f"<Instrument_info_data_header><Location>{well}</Location></Instrument_info_data_header>\n{channels}<Data>"
    )
    lines = (
        f'<Log id="{n}"><Date>{s:%Y/%m/%d}</Date><Time>{s:%H:%M:%S}</Time><ms>{s.microsecond // 1000}</ms>'
        f"<ch1>{FEET * w:.4f}</ch1><ch2>11.2</ch2></Log>"
        for n, (s, _, w) in enumerate(_stamped(rows), 1)
    )
    return _text(head, lines, "</Data>\n</Body_xle>\n")


def solinst_lev(rows: Rows, well: str) -> bytes:
    lines = [f"{_tenths(s)}   {w:.4f}   11.2" for s, _, w in _stamped(rows)]
    head = (
        f"Data file for DataLogger.\n{'=' * 30}\n[Instrument info from data header]\n  Location  ={well}\n"
        "[CHANNEL 1 from data header]\n  Identification  =LEVEL\n  Unit  =m\n"
        f"[CHANNEL 2 from data header]\n  Identification  =TEMPERATURE\n  Unit  =°C\n[Data]\n{len(lines)}"
    )
    return _text(head, lines, "END OF DATA FILE OF DATALOGGER FOR WINDOWS\n")


def _diver_head(well: str) -> str:
    return (
        f"Data file for DataLogger.\n{'=' * 30}\n[Logger settings]\n  Instrument type  =Micro-Diver=15\n"
        f"  Location  ={well}\n[Channel 1]\n  Identification  =PRESSURE\n  Reference level  =400.000  cm\n"
        "[Channel 2]\n  Identification  =TEMPERATURE\n  Reference level  =-20.000  °C\n"
    )


def diver_mon(rows: Rows, well: str) -> bytes:
    lines = [f"{_tenths(s)}   {100 * w:.2f}   11.2" for s, _, w in _stamped(rows)]
    return _text(f"{_diver_head(well)}[Data]\n{len(lines)}", lines, "END OF DATA FILE OF DATALOGGER FOR WINDOWS\n")


def diver_csv(rows: Rows, well: str) -> bytes:
    lines = (f"{_tenths(s)};" + f"{100 * w:.2f};11.2".replace(".", ",") for s, _, w in _stamped(rows))
    return _text(f"{_diver_head(well)}\nDate/time;Druk[cm];Temperatuur[°C]", lines)


def win_situ_csv(rows: Rows, well: str) -> bytes:
    head = (
        f"Report Date:,6/18/2025 9:00:00 AM\nApplication:,WinSitu.exe\n\nDevice,Level TROLL 700\nSite,{well}\n\n"
        "Log Notes:\nDate and Time,Note\n6/17/2025 11:59:00 PM,Manual Start Command\n\nLog Data:\n\n"
        ",Elapsed Time,SN#: 400123,SN#: 400123,SN#: 400123,\n"
        "Date and Time,Seconds,Barometric Pressure (PSI),Temperature (C),Level Depth To Water (ft),"
    )
    lines = (f"{s:%m/%d/%Y %I:%M:%S %p},{t:10.3f},14.696,11.2,{FEET * (15 - w):.4f}," for s, t, w in _stamped(rows))
    return _text(head, lines)


def win_situ_txt(rows: Rows, well: str) -> bytes:
    def fixed(*cells: str) -> str:
        return "".join(cell.ljust(26) for cell in cells)

    head = f"Report Date:  18.06.2025 09:00:00\nApplication:  WinSitu.exe\nSite:  {well}\n\nLog Data:\n\n"
    head += fixed("Date and Time", "Seconds", "Pressure (PSI)", "Temperature (C)") + "\n" + fixed(*["-" * 22] * 4)
    lines = (fixed(f"{s:%d.%m.%Y %H:%M:%S}", f"{t:.3f}", f"{PSI * w:.5f}", "11.2") for s, t, w in _stamped(rows))
    return _text(head, lines, encoding="utf-16")


def vusitu_html(rows: Rows, well: str) -> bytes:
    head = (
        f'<html><body><table id="isi-report">\n<tr><td>Location Name = {well}</td></tr>\n<tr class="dataHeader">'
        "<td>Date Time</td><td>Temperature (°C) (400123)</td><td>Depth (m) (400123)</td><td>Marked</td></tr>"
    )
    lines = (
        f'<tr class="data"><td>{s.isoformat(" ", "milliseconds")}</td><td>11.2</td><td>{w:.4f}</td><td></td></tr>'
        for s, _, w in _stamped(rows)
    )
    return _text(head, lines, "</table></body></html>\n", "utf-8")


def hobo_csv(rows: Rows, well: str) -> bytes:
    names = ("Abs Pres Barom., kPa", "Abs Pres, kPa", "Temp, °C")
    head = f'"Plot Title: {well}"\n"#","Date Time, GMT-04:00",' + ",".join(f'"{n} (LGR S/N: 10123)"' for n in names)
    lines = (f"{n},{s:%m/%d/%y %I:%M:%S %p},101.3,{KPA * w:.4f},11.2" for n, (s, _, w) in enumerate(_stamped(rows), 1))
    return _text(head, lines, encoding="utf-8-sig")


def campbell_dat(rows: Rows, well: str) -> bytes:
    head = (
        f'"TOA5","{well}","CR1000","123","OS","slug.CR1","1","Fast"\n"TIMESTAMP","RECORD","BattV","Level"\n'
        '"TS","RN","Volts","m"\n"","","Smp","Smp"'
    )
    lines = (
        f'"{_tenths(s).replace("/", "-").removesuffix(".0")}",{n},12.6,{w:.4f}'
        for n, (s, _, w) in enumerate(_stamped(rows))
    )
    return _text(head, lines)


def keller_txt(rows: Rows, well: str) -> bytes:
    """It states no unit; the values are in bar."""
    lines = (
        f"{s:%d/%m/%Y %H:%M:%S}\t{KPA * w / 100:.6f}\t\t\t\t11.2\t".replace(".", ",") for s, _, w in _stamped(rows)
    )
    return _text("Date/Time\tP1-P2\tP1\tP2\tT\tTOB1\tTOB2", lines, "\t" * 6)


def seametrics_csv(rows: Rows, well: str) -> bytes:
    head = (
        f"Sensor SN,21230001\nSensor Type,PT2X\nSession,{well}\nStatistical Data,,Temperature(degC),Pressure(psi)\n"
        "Sensor Range,,-40 - +125 degC,30 psia\nRec #,Date/Time,Temperature(degC),Pressure(psi)"
    )
    return _text(
        head, (f"{n},{s:%d-%b-%y %H:%M:%S},11.2,{PSI * w:.5f}" for n, (s, _, w) in enumerate(_stamped(rows), 1))
    )


def global_water_csv(rows: Rows, well: str) -> bytes:
    lines = (f"{s:%m/%d/%y, %H:%M:%S}, {FEET * w:.4f}, 15.40" for s, _, w in _stamped(rows))
    return _text(f"{well}, 6/18/25, 09:00:00\nDate, Time, Feet, Volts", lines)


def plain_csv(rows: Rows, well: str) -> bytes:
    return _text("Time (s),Level (m)", (f"{time:.10g},{level:.4f}" for time, level in rows))


def workbook(rows: Rows, well: str) -> bytes:
    from openpyxl import Workbook

    book, buffer = Workbook(), io.BytesIO()
    book.properties.creator = None
    for row in ([f"Slug test at {well}"], [], ["Date and time", "Level (m)"], *([s, w] for s, _, w in _stamped(rows))):
        book.active.append(row)
    book.save(buffer)
    return buffer.getvalue()


def zipped(rows: Rows, well: str) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo(f"{well}.xle"), solinst_xle(rows, well), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


WRITERS: dict[str, Callable[[Rows, str], bytes]] = {
    "solinst.csv": solinst_csv,
    "solinst-old.csv": solinst_old_csv,
    "solinst.xle": solinst_xle,
    "solinst.lev": solinst_lev,
    "solinst.zip": zipped,
    "diver.mon": diver_mon,
    "diver.csv": diver_csv,
    "win-situ.csv": win_situ_csv,
    "win-situ.txt": win_situ_txt,
    "vusitu.html": vusitu_html,
    "hobo.csv": hobo_csv,
    "campbell.dat": campbell_dat,
    "keller.txt": keller_txt,
    "seametrics.csv": seametrics_csv,
    "global-water.csv": global_water_csv,
    "table.csv": plain_csv,
    "workbook.xlsx": workbook,
}
