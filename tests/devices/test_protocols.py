"""Each driver against bytes from makers' manuals and published recordings."""

import struct
from contextlib import suppress
from itertools import product

import pytest
from minimalmodbus import _calculate_crc

from devices import catalogue
from devices.reading import DeviceError

hexa = bytes.fromhex
NO_ERROR = b'+0,"No error"\r\n'


def values(reply):
    return [(r.channel, r.value, r.unit) for r in reply.readings]


def expect(connection, expected):
    """`expected` is the one reading's value, or a list holding words of the error."""
    if isinstance(expected, list):
        with pytest.raises(DeviceError, match=expected[0]):
            connection.read()
    else:
        assert [r.value for r in connection.read().readings] == [expected]


def with_crc(text):
    return hexa(text) + _calculate_crc(hexa(text))


def commands(*lines):
    return {line.encode() + b"\n": b"" for line in lines}


VOLTMETER = commands(
    *("SYST:REM", "*CLS", 'FUNC "VOLT:DC"', "VOLT:DC:RANG 0.1", "VOLT:DC:NPLC 10"),
    *("ZERO:AUTO ON", "INP:IMP:AUTO ON", "SYST:LOC"),
    *("CALC:STAT OFF", "SAMP:COUN 1", "TRIG:COUN 1", "TRIG:SOUR IMM"),
) | {
    b"CALC:STAT?\n": b"0\r\n",
    b"*IDN?\n": b"HEWLETT-PACKARD,34401A,0,11-5-2\r\n",
    b"SYST:ERR?\n": NO_ERROR,
}


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (b"+1.07565450E-02\r\n", "10.7565450"),
        (b"-1.07565450E-05\r\n", "-0.0107565450"),
        (b"9.90000000E+37\r\n", ["Overload"]),
        (b"-9.90000000E+37\r\n", ["Overload"]),
        (b"+1.07565450\r\n", ["not understood"]),
        (b"+1.07565450E-02,+1.07565450E-02,+1.07565450E-02\r\n", ["3 readings.*sample count"]),
        (b"1.07565450E-02\r\n", ["not understood"]),
        (b"+1.0756450E-02\r\n", ["not understood"]),
    ],
)
def test_34401a(scripted, reply, expected):
    expect(scripted("keysight-34401a", VOLTMETER | {b"READ?\n": reply}), expected)


def test_34401a_takes_the_panel_first_and_gives_it_back(scripted, stack):
    meter = scripted("keysight-34401a", VOLTMETER | {b"READ?\n": b"+1.07565450E-02\r\n"})
    assert meter.read().raw == r"+1.07565450E-02\r\n"
    assert [one[:2] for one in meter.traffic][-2:] == [
        (">", r"READ?\n"),
        ("<", r"+1.07565450E-02\r\n"),
    ]
    stack.close()
    assert (meter.peer.heard[0], meter.peer.heard[-1]) == (b"SYST:REM\n", b"SYST:LOC\n")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({b"*IDN?\n": b""}, "10.7565450"),
        ({b"*IDN?\n": b"Agilent Technologies,34401A,0,11-5-3\r\n"}, "10.7565450"),
        ({b"*IDN?\n": b"HEWLETT-PACKARD,34970A,0,13-2-2\r\n"}, ["not a 34401A"]),
        ({b"SYST:ERR?\n": [b'-113,"Undefined header"\r\n', NO_ERROR]}, ["-113"]),
        ({b"CALC:STAT?\n": b"1\r\n"}, ["Null, stays on"]),
    ],
)
def test_34401a_set_up(scripted, change, expected):
    script = VOLTMETER | {b"READ?\n": b"+1.07565450E-02\r\n"} | change
    expect(scripted("keysight-34401a", script), expected)


def scanner(sweep, last=102):
    """As it comes from the factory, with the replies of its command reference."""
    scan = f"101:{last}"
    each = {"CONF?": '"VOLT +1.000000E+01,+3.000000E-05"', "CALC:SCAL:STAT?": "0"}
    answers = {f"{q} (@{c})": a for q, a in each.items() for c in range(101, last + 1)} | {
        "*IDN?": "HEWLETT-PACKARD,34970A,0,13-2-2",
        "STAT:OPER:COND?": "+0",
        "DATA:POIN?": "+0",
        "ROUT:SCAN?": "#13(@)",
        "TRIG:SOUR?": "IMM",
        "TRIG:COUN?": "+1.00000000E+00",
    }
    fields = [f"FORM:READ:{field}" for field in ("TIME", "ALAR", "CHAN", "UNIT")]
    answers |= {f"{field}?": "0" for field in fields}
    return commands(
        *(f"CONF:TEMP TC,K,(@{scan})", f"TEMP:TRAN:TC:RJUN:TYPE INT,(@{scan})"),
        *(f"TEMP:NPLC 10,(@{scan})", f"TEMP:TRAN:TC:CHEC ON,(@{scan})", f"ROUT:SCAN (@{scan})"),
        *(f"{field} {state}" for field in fields for state in ("ON", "OFF", "0")),
        *("TRIG:SOUR IMM", "TRIG:COUN 1", "TRIG:COUN +1.00000000E+00", "ROUT:SCAN (@)"),
    ) | {
        **{f"{query}\n".encode(): f"{answer}\r\n".encode() for query, answer in answers.items()},
        b"SYST:ERR?\n": NO_ERROR,
        b"READ?\n": sweep + b"\r\n",
    }


@pytest.mark.parametrize(
    ("sweep", "first", "second"),
    [
        (b"+1.05012000E+02,101,+1.04987000E+02,102", "105.012000", "104.987000"),
        (b"2.61950000E+01 C,101,-1.00000000E-01 C,102", "26.1950000", "-0.100000000"),
        (b"+2.12000000E+02 F,101,+2.93150000E+02 K,102", "100.00000000", "20.000000"),
        (b"+9.90000000E+37 C,101,+1.04987000E+02 C,102", None, "104.987000"),
    ],
)
def test_34970a(scripted, sweep, first, second):
    reply = scripted("keysight-34970a", scanner(sweep), channels="101:102", sensor="K").read()
    assert values(reply) == [(c, v, "°C") for c, v in (("101", first), ("102", second)) if v]
    assert list(reply.faults) == ([] if first else ["101"])
    assert bool(reply.warnings) == (b" " not in sweep)


@pytest.mark.parametrize(
    "sweep", [b"+1.05012000E+02,101", b"+1.05012000E+02,101,+1.04987000E+02,103"]
)
def test_34970a_refuses_a_sweep_of_other_channels(scripted, sweep):
    expect(scripted("keysight-34970a", scanner(sweep), channels="101:102"), ["not understood"])


def test_34970a_warns_when_it_cannot_detect_an_open_couple(scripted):
    def refuse(peer):
        peer.script[b"SYST:ERR?\n"] = [b'-113,"Undefined header"\r\n', NO_ERROR]
        return b""

    sweep = b",".join(b"+2.00000000E+01 C,%d" % channel for channel in range(101, 110))
    script = scanner(sweep, 109) | {b"TEMP:TRAN:TC:CHEC ON,(@101:109)\n": refuse}
    reply = scripted("keysight-34970a", script).read()
    assert len(reply.readings) == 9
    assert "open thermocouple" in reply.warnings[0].en


@pytest.mark.parametrize("query", ["DATA:POIN?", "CONF? (@101)", "CALC:SCAL:STAT? (@102)"])
def test_34970a_changes_nothing_after_an_answer_that_is_not_understood(scripted, query):
    script = scanner(b"") | {f"{query}\n".encode(): b"+3?0\r\n"}
    expect(
        connection := scripted("keysight-34970a", script, channels="101:102"), ["not understood"]
    )
    assert all(b"?" in request and request != b"READ?\n" for request in connection.peer.heard)


def test_34970a_heeds_a_slow_answer_and_says_when_there_is_none(scripted):
    script = scanner(b"+2.00000000E+01 C,101,+2.00000000E+01 C,102") | {b"DATA:POIN?\n": b""}
    quick = {"channels": "101:102", "timeout": "0.15"}
    slow = script | {b"SYST:ERR?\n": [NO_ERROR, b"+320\r\n" + NO_ERROR, NO_ERROR]}
    expect(scripted("keysight-34970a", slow, **quick), ["erase its 320 stored"])
    assert (
        "could not be spared" in scripted("keysight-34970a", script, **quick).read().warnings[0].en
    )


ADT286 = b"SCAN:DATA:Last? 1\r\n"


@pytest.mark.parametrize(
    ("group", "expected"),
    [
        (b"REF1,1281,1,%b,109.592810,109.592810,1001,1,24.175371;", "24.175371"),
        (b"CH1-01A,1243,1,%b,0.027320,0.027320,1001,1,24.00675,32767,0,1001,1,23.33;", "24.00675"),
        (b"CH1-01A,1243,1,%b,10.756000,10.756500;", "10.756500"),
        (b"REF1,1281,1,%b,109.592810,109.592810,1002,1,68.0;", "20.000"),
        (b"CH1-01A,1243,1,%b,------,------,1001,1,------,32767,0,1001,1,23.61;", ["open sensor"]),
        (b"REF1,1281,1,%b,109.592810,109.592810;", ["does not convert"]),
        (b"REF1,1281,1,%b,109.592810,1001,1,24.175371;", ["not understood"]),
        (b"REF1,1281,1,%b,109.592810,109.592810,1001,1,24.17", ["not understood"]),
    ],
)
def test_additel_286(scripted, group, expected):
    replies = [b'"%b"' % (group % (b"2026-08-06 16:58:%02d 861" % n)) for n in range(5)]
    expect(scripted("additel-286", {ADT286: replies}, timeout="0.2"), expected)


@pytest.mark.parametrize(
    "reply",
    [
        b'""',
        b'"REF1,1281,0,1001,0;CH1-01A,1243,0,1001,0,32767,0,1001,0;"',
        b'"REF1,1281,1,2026-08-06 16:58:23 861,109.592810,109.592810,1001,1,24.175371;"',
    ],
)
def test_additel_286_gives_nothing_while_it_is_not_scanning(scripted, reply):
    expect(scripted("additel-286", {ADT286: reply + b"\r\n"}, timeout="0.1"), ["Start a scan"])


def stamped(flag, value, unit=b"mV"):
    return b"%d,2,%s,%s,14,5,35,2000,9,5\r\n" % (flag, value, unit)


@pytest.mark.parametrize(
    ("replies", "expected"),
    [
        ([b"1,2,0.0011,mV,14,5,35,2000,9,5\r\n"], "0.0011"),
        ([stamped(1, b"1.0"), stamped(0, b"1.0"), stamped(1, b"-2.0")], "-2.0"),
        ([b"4  ........ C  05:18:01 09-05-13\r\n" + stamped(1, b"20.001", b"C")], "20.001"),
        ([b"FETC? 2\r\n" + stamped(1, b"0.0011")], "0.0011"),
        ([stamped(0, b"0.0011")], ["no new value"]),
        ([stamped(1, b"........")], ["for a number"]),
        ([stamped(1, b"100.0291", b"O")], ["does not convert"]),
        ([b"0.0000011\r\n"], ["not understood"]),
    ],
)
def test_fluke_1529(scripted, replies, expected):
    script = {b"FORM:STAM ON\r": b"", b"FORM:STAM?\r": b"1\r\n", b"FETC? 2\r": replies}
    expect(scripted("fluke-1529", script, channels="2", timeout="0.5"), expected)


OLD_ALICAT = {
    b"A??D*\r": b"A D00 ID_ NAME______________________ TYPE_______ WIDTH NOTES___________________\r"
    b"A D04 004 Volu Flow                  s decimal     7/3 007 02 LPM\r"
    b"A D05 005 Mass Flow                  s decimal     7/3 007 02 SLPM\r"
    b"A D08 702 *Status                    string          3 OPL\r",
    b"ADCU 5\r": b"?\r",
    b"ADCFRT S\r": b"?\r",
    b"ADCFRP S\r": b"?\r",
    b"A\r": b"A +14.633 +022.97 -00.034 -00.034    Air\r",
}


@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        (b"A +14.633 +022.97 -00.034 -00.034    Air\r", "-0.034"),
        (b"A +014.62 +021.89 +000.00 +000.00 +078.95     N2\r", "0.00"),
        (b"A +14.633 +022.97 +04.900 +04.850    Air LCK\r", "4.850"),
        (b"A +14.633 +022.97 +04.900 +04.850    Air TMF HLD LCK\r", "4.850"),
        (b"A +14.633 +022.97 +12.900 +12.850    Air VOV MOV\r", ["MOV VOV"]),
        (b"A +14.633 +022.97 +04.900 +04.850    Air LCK XYZ\r", ["XYZ"]),
        (b"A +14.633 +022.97 +04.900 +0.850    Air\r", ["not understood"]),
        (b"A +14.633 +022.97 +04.900    Air\r", ["not understood"]),
        (b"A +14.633 +02 .97 +04.900 +04.850    Air\r", ["not understood"]),
        (b"A +14.633 +022.97 +04.900 +04.850 +0 .000    Air\r", ["not understood"]),
        (b"  +014.62 +021.89 +000.00 +000.00 +078.95     N2\r", ["streaming"]),
    ],
)
def test_alicat_frames(scripted, frame, expected):
    expect(scripted("alicat", OLD_ALICAT | {b"A\r": frame}), expected)


def test_no_damaged_byte_makes_another_alicat_column_the_flow():
    meter = catalogue.find("alicat").configured({})
    meter._letter, meter._column, meter._gas_column = "A", 5, None
    frame = b"A +014.62 +021.89 +004.90 +004.85 +005.00     N2"
    for at, byte in product(range(2, len(frame)), b" +-.0A"):
        with suppress(DeviceError):
            mass, _ = meter._columns(frame[:at] + bytes([byte]) + frame[at + 1 :])
            assert mass == "+004.85" or at in range(26, 34)


def test_alicat_counts_its_columns_by_its_own_table(scripted):
    table = OLD_ALICAT[b"A??D*\r"].replace(b"D08 702 *Status", b"D07 703 Gas    ")
    script = OLD_ALICAT | {b"A??D*\r": table}
    whole = b"A +014.62 +021.89 +004.90 +004.85 +005.00     N2\r"
    assert scripted("alicat", script | {b"A\r": whole}).read().gas == "N2"
    expect(
        scripted("alicat", script | {b"A\r": whole.replace(b" +004.90", b"")}), ["not understood"]
    )


@pytest.mark.parametrize(
    ("unit", "litres_a_minute"),
    [("SL/h", 0.8), ("NL/h", 0.8), ("SmL/h", 0.0008), ("Sm3/d", 33.333), ("Sin3/m", 0.78658)],
)
def test_alicat_units(scripted, unit, litres_a_minute):
    script = {
        b"ADCU 5\r": f"A 8 {unit}\r".encode(),
        b"A\r": b"A +14.633 +022.97 +48.500 +48.000 N2\r",
    }
    script |= {b"ADCFRT N\r": b"?\r", b"ADCFRP N\r": b"?\r"}
    (reading,) = scripted("alicat", OLD_ALICAT | script, timeout="0.1").read().readings
    assert float(reading.value) == pytest.approx(litres_a_minute, rel=1e-4)


def test_alicat_5v12_in_sccm(scripted):
    script = OLD_ALICAT | {
        b"A??D*\r": b"A  D00 NAME_______ TYPE_____ MinVal_  MaxVal_  UNITS__\r"
        b"A  D05 Mass        signed    +0000.0  +0500.0     SCCM\r",
        b"A\r": b"A +014.52 +021.50 +0000.1 +0000.2 0116.3      N2\r",
    }
    reply = scripted("alicat", script).read()
    assert (values(reply), reply.reference_temperature) == ([("1", "0.0002", "L/min")], None)


def test_alicat_follows_a_change_of_unit_and_reference(scripted):
    script = OLD_ALICAT | {
        b"ADCU 5\r": [b"A 12 SCCM\r", b"A 7 SLPM\r"],
        b"ADCFRT S\r": [b"A +25.00 2 `C\r", b"A +0.00 2 `C\r"],
        b"ADCFRP S\r": [b"A +14.696 10 PSIA\r", b"A +1.0000 7 barA\r"],
    }
    meter = scripted("alicat", script)
    seen = [
        (reply.readings[0].value, reply.reference_temperature, len(reply.warnings))
        for reply in (meter.read(), meter.read())
    ]
    assert seen == [("-0.000034", "25.00", 0), ("-0.034", "0.00", 1)]


def test_alicat_never_guesses_its_unit(scripted):
    script = OLD_ALICAT | {b"A??D*\r": b""}
    expect(scripted("alicat", script, timeout="0.3"), ["unit=SLPM"])
    expect(scripted("alicat", script, timeout="0.3", unit="SLPM"), "-0.034")


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (b"001:F:MRMD:-5.0012:KPA\0", "-5001.2"),
        (b"1:F:MRMD:  -5.0012:kPa\r\n", "-5001.2"),
        (b"001:F:MRMD:0.10000:MPA\0", "100000"),
        (b"001:F:MRMD:1.0000:PSI\0", "6894.76"),
        (b"001:F:MRMD:-20.0:INH2O\0", ["does not convert"]),
        (b"001:E:MRMD:1001\0", ["error 1001"]),
        (b"001:F:MRMD:-5.0\0", ["not understood"]),
    ],
)
def test_additel_681(scripted, reply, expected):
    expect(scripted("additel-681", {b"255:R:MRMD:1\0": reply}), expected)


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (b"     2478.\r\n      mbar\r\n", "247800"),
        (b"     -5.00\r\n       kPa\r\n", "-5000"),
        (b"\0=XP2i BOOT V 1.234=\r     -5.00\r\n       kPa\r\n", "-5000"),
        (b"      BATT\r\n       kPa\r\n", ["battery"]),
        (b"     ERR 1\r\n       kPa\r\n", ["ERR 1"]),
        (b"     -5000\r\n       kPa\r\n", ["not understood"]),
        (b"     \xad5.00\r\n       kPa\r\n", ["no whole reply"]),
        (b"     5.00\r\n       kPa\r\n", ["no whole reply"]),
    ],
)
def test_crystal_xp2i(scripted, reply, expected):
    script = {b"\r": b"N,0\r\n", b"?P,U\r": reply}
    expect(scripted("crystal-xp2i", script, timeout="0.3"), expected)


@pytest.mark.parametrize(
    ("frames", "expected"),
    [
        (hexa("02 34 31 32 37 30 31 30 30 30 31 34 35 30 30 0D"), "1450.0"),
        (b"\x0241271200014500\r", "-145.00"),
        (b"500\r\x0241270100014500\r\x0242010100000235\r", "1450.0"),
        (b"\x0241600100014500\r", ["m/min"]),
        (b"\x02412701" + b"\x18" * 8 + b"\r", ["Overload"]),
    ],
)
def test_lutron(scripted, frames, expected):
    expect(scripted("lutron", {None: frames}), expected)


def aibus(measured, status=0x60, point=1):
    check = (measured + 11000 + status * 256 + 35 + point + 1) % 65536
    return struct.pack("<hhBBHH", measured, 11000, 35, status, point, check)


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (hexa("F6 2A F8 2A 23 60 01 00 13 B6"), "1099.8"),
        (aibus(-1), "-0.1"),
        (aibus(1100, point=0), "1100"),
        (aibus(10998, point=128), "1099.8"),
        (aibus(10998, point=7), ["decimals"]),
        (aibus(10998, status=0x70), ["Overload"]),
        (hexa("F7 2A F8 2A 23 60 01 00 13 B6"), ["checksum"]),
    ],
)
def test_yudian_aibus(scripted, reply, expected):
    expect(scripted("yudian-aibus", {hexa("81 81 52 0C 00 00 53 0C"): reply}), expected)


def test_siargo_mf5700(scripted):
    script = {hexa("01 03 00 3A 00 02 E4 06"): hexa("01 03 04 00 00 4F 74 CE 24")}
    reply = scripted("siargo-mf5700", script).read()
    assert (values(reply), reply.raw) == ([("1", "20.340", "L/min")], "01 03 04 00 00 4F 74 CE 24")


def test_a_negative_flow_in_an_unsigned_register_is_no_reading(scripted):
    script = {hexa("01 03 00 3A 00 02 E4 06"): with_crc("01 03 04 FF FF FF FB")}
    expect(scripted("siargo-mf5700", script), ["cannot be a measurement"])


@pytest.mark.parametrize(
    ("name", "sent", "reply", "temperature", "humidity"),
    [
        ("xy-md02", "01 04 00 01 00 02 20 0B", "01 04 04 01 31 02 22 2A CE", "30.5", "54.6"),
        ("xy-md02", "01 04 00 01 00 02 20 0B", "01 04 04 FF 33 02 22 BA E6", "-20.5", "54.6"),
        (
            "vaisala-hmp",
            "F0 03 00 00 00 04 51 28",
            "F0 03 08 7A E1 41 F4 00 00 41 BC 6B 58",
            "23.5",
            "30.56",
        ),
    ],
)
def test_ambient_probes(scripted, name, sent, reply, temperature, humidity):
    found = values(scripted(name, {hexa(sent): hexa(reply)}).read())
    assert found == [("temperature", temperature, "°C"), ("humidity", humidity, "%RH")]


def test_modbus_by_settings_alone(scripted):
    script = {hexa("01 03 00 00 00 02 C4 0B"): hexa("01 03 04 02 92 FF 9B 5A 3D")}
    settings = {"channels": "h,t", "register": "0", "type": "int16", "unit": "%RH,C"}
    reply = scripted("modbus", script, scale="0.1", **settings).read()
    assert values(reply) == [("h", "65.8", "%RH"), ("t", "-10.1", "°C")]


@pytest.mark.parametrize(
    ("order", "reply", "expected"),
    [
        ("ABCD", with_crc("01 03 04 44 89 88 00"), "1100.25"),
        ("CDAB", with_crc("01 03 04 88 00 44 89"), "1100.25"),
        ("BADC", with_crc("01 03 04 89 44 00 88"), "1100.25"),
        ("DCBA", with_crc("01 03 04 00 88 89 44"), "1100.25"),
        ("ABCD", with_crc("01 03 04" + struct.pack(">f", 20.04).hex()), "20.04"),
        ("ABCD", with_crc("01 03 04" + struct.pack(">f", -9999.9).hex()), ["open sensor"]),
        ("ABCD", with_crc("01 03 04 7F C0 00 00"), ["open sensor"]),
        ("ABCD", with_crc("01 03 04 88 00 44 89"), ["byte order"]),
        ("ABCD", hexa("01 83 02 C0 F1"), ["exception 2"]),
    ],
)
def test_modbus_floats(scripted, order, reply, expected):
    script = {with_crc("01 03 00 01 00 02"): reply}
    expect(scripted("modbus", script, channels="1", order=order), expected)


def test_modbus_reads_a_whole_block_when_told_to(scripted):
    script = {with_crc("01 03 00 01 00 64"): with_crc("01 03 C8" + "44 89 88 00" * 50)}
    assert len(scripted("modbus", script, channels="1:24", block="100").read().readings) == 24


@pytest.mark.parametrize(
    ("reply", "settings", "expected"),
    [
        (b"-12.5\r\n", {}, "-12.5"),
        (b"-  12.5\r\n", {"field": "1"}, "-12.5"),
        (b"t:   25.587 C\r\n", {"field": "2"}, "25.587"),
        (b"t:   77.000 F\r\n", {"field": "t:"}, "25.00000"),
        (b"t:  109.735 O\r\n", {"field": "2"}, ["'O' comes with"]),
        (b"T= 22.6 'C RH= 22.8 %RH Td= 0.3 'C\r\n", {"field": "T="}, "22.6"),
        (b"RH= 39.3%RH T= 25.1 'C\r\n", {"field": "RH=", "unit": "%RH"}, "39.3"),
        (b"RH= 39.3%RH T= 25.1 'C\r\n", {"field": "RH="}, ["does not convert"]),
        (b"T= ***** 'C\r\n", {"field": "T="}, ["not a number"]),
        (b"1; 20.07;\xb0C;000\r", {"field": "2", "separator": ";"}, "20.07"),
        (b"0.0,OL\r\n", {"separator": ","}, ["'OL' comes with"]),
        (b"23,5\r\n", {}, ["not a number"]),
        (b"5.0 Air\r\n", {"ignore": "Air"}, "5.0"),
        (b"-9999\r\n", {"invalid": "-9999", "unit": "Pa"}, ["open sensor"]),
        (b"-500\x03", {"terminator": r"\x03", "unit": "kPa", "scale": "0.01"}, "-5000"),
        (b"-5.0 kPa\r\n", {"unit": "Pa", "scale": "1000"}, ["'kPa' comes with"]),
    ],
)
def test_line(scripted, reply, settings, expected):
    expect(scripted("line", {b"SEND\r": reply}, request=r"SEND\r", **settings), expected)


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        *(
            (f"68.9 {unit}".encode(code), "20.500")
            for unit, code in [
                ("℉", "gbk"),
                ("℉", "utf-8"),
                ("°F", "gbk"),
                ("°F", "cp1252"),
                ("(F)", "ascii"),
                ("*F", "ascii"),
            ]
        ),
        ("68.9℉".encode("gbk"), "20.500"),
        ("20.5 ℃".encode("gbk"), "20.5"),
        ("20.5 ℃".encode("cp932"), "20.5"),
        (b"20.5 12:30:01", "20.5"),
        ("20.5 超限".encode("gbk"), ["'超限' comes with the number"]),
        (b"68.9 \xf8F", ["comes with the number"]),
        ("68.9 001 华氏".encode("gbk"), ["'华氏' comes with the number"]),
        (b"68.9 001 DEGF", ["'DEGF' comes with the number"]),
        (b"68.9 001 F", ["'F' comes with the number"]),
        (b"20. 5", ["is not a number"]),
        ("68.9 001 ℉".encode("gbk"), ["'℉' comes with the number"]),
    ],
)
def test_a_line_in_any_code_page_keeps_its_unit(scripted, reply, expected):
    expect(scripted("line", {b"READ?\r\n": reply + b"\r\n"}), expected)
