"""Small files of carts, monitors and laboratories, written from the formats' descriptions."""

import struct
from binascii import crc_hqx

import numpy as np

from tests.io.exports import COUNTS, PATIENT

# Table 1 has 0, a value of 6 bits and a switch; table 2 has values of 16 bits and a switch back.
OWN_TABLES = [
    [("0", 0, 1, 0), ("10", 6, 1, 0), ("110", 0, 0, 2)],
    [("1", 16, 1, 0), ("01", 0, 0, 1)],
]
# The start, mark and end of each subtracted beat, from 1; and the zones that bimodal compression spares.
ZONES = [(31, 51, 70), (135, 150, 175), (230, 250, 260)]
PROTECTED = [(41, 60), (141, 160), (241, 260)]
REFERENCE = (300 * np.hanning(50)).astype(int)


def signed(value, width):
    return f"{value % (1 << width):0{width}b}"


def default_code(value):
    if abs(value) <= 8:
        return "1" * abs(value) + "0" + ("" if not value else "01"[value < 0])
    return "1111111110" + signed(value, 8) if -128 <= value < 128 else "1" * 10 + signed(value, 16)


def own_code(value):
    return (
        "0" if not value else "10" + signed(value, 6) if -32 <= value < 32 else f"1101{signed(value, 16)}01"
    )


def scp_samples(leads, nanovolts, interval_us, differences, code, bimodal=False):
    chunks = []
    for lead in leads:
        values = np.r_[lead[:differences], np.diff(lead, differences)].astype(int)
        bits = code and "".join(map(code, values.tolist()))
        chunks.append((np.packbits(list(map(int, bits))) if code else values.astype("<i2")).tobytes())
    head = struct.pack(f"<2H2B{len(leads)}H", nanovolts, interval_us, differences, bimodal, *map(len, chunks))
    return head + b"".join(chunks)


def scp_tables(code):
    if code is default_code:
        return struct.pack("<H", 19_999)
    content = struct.pack("<H", len(OWN_TABLES))
    for table in OWN_TABLES:
        content += struct.pack("<H", len(table))
        for prefix, extra, mode, value in table:
            content += struct.pack(
                "<3BhI", len(prefix), len(prefix) + extra, mode, value, int(prefix[::-1], 2)
            )
    return content


def decimated(lead):
    edges = [0, *(edge for start, end in PROTECTED for edge in (start - 1, end)), len(lead)]
    parts = np.split(lead, edges[1:-1])
    return np.concatenate(
        [part if i % 2 else part.reshape(-1, 4).mean(axis=1).round() for i, part in enumerate(parts)]
    )


def scp(counts=COUNTS, code=default_code, differences=2, subtracted=False, bimodal=False, firsts=(1, 1)):
    """Leads II and aVR at 250 Hz, in microvolts. The reference beat has steps of 2."""
    leads = counts.T.astype(int)
    name = PATIENT.encode()
    sections = {
        1: struct.pack("<BH", 0, len(name))
        + name
        + struct.pack("<BHH2BBH3BBH", 25, 4, 2020, 3, 15, 26, 3, 9, 30, 0, 255, 0),
        3: bytes([2, 0x14 | subtracted])
        + b"".join(
            struct.pack("<2IB", at, at + len(counts) - 1, n) for at, n in zip(firsts, (2, 62), strict=True)
        ),
    }
    if code:
        sections[2] = scp_tables(code)
    if subtracted:
        for start, mark, end in ZONES:
            leads[:, start - 1 : end] -= 2 * REFERENCE[20 + start - mark : 21 + end - mark]
        zones = [struct.pack("<H3I", 0, *zone) for zone in ZONES] + [
            struct.pack("<2I", *z) for z in PROTECTED
        ]
        sections[4] = struct.pack("<3H", 200, 21, len(ZONES)) + b"".join(zones)
        sections[5] = scp_samples([REFERENCE] * 2, 2000, 4000, differences, code)
    leads = list(map(decimated, leads)) if bimodal else leads
    sections[6] = scp_samples(leads, 1000, 16_000 if bimodal else 4000, differences, code, bimodal)

    def with_crc(content):
        return struct.pack("<H", crc_hqx(content, 0xFFFF)) + content

    def section(number, body, reserved=b""):
        body += bytes(len(body) % 2)
        return with_crc(struct.pack("<HI2B6s", number, 16 + len(body), 20, 20, reserved) + body)

    pointers, rest = struct.pack("<H2I", 0, 136, 7), b""
    for number in range(1, 12):
        own = section(number, sections[number]) if number in sections else b""
        pointers += struct.pack("<H2I", number, len(own), 143 + len(rest) if own else 0)
        rest += own
    return with_crc(struct.pack("<I", 142 + len(rest)) + section(0, pointers, b"SCPECG") + rest)


def tag(code, value):
    length = bytes([len(value)]) if len(value) < 128 else b"\x84" + len(value).to_bytes(4, "big")
    return (code if isinstance(code, bytes) else bytes([code])) + length + value


def mfer(order=">", block=50, pointers=(None,), counts=COUNTS):
    """Leads II and aVR at 250 Hz, with a slower pressure between them. Each pointer has a frame."""

    def number(code, value, form="I"):
        return tag(code, struct.pack(order + form, value))

    def quantity(code, unit, exponent, mantissa):
        return tag(code, struct.pack(order + "Bbh", unit, exponent, mantissa))

    content = tag(0x40, b"MFR Standard 12 leads ECG".ljust(32)) + tag(1, bytes([order == "<"]))
    content += tag(0x81, PATIENT.encode()) + tag(
        0x85, struct.pack(order + "H5B2H", 2020, 3, 15, 9, 30, 0, 0, 0)
    )
    content += quantity(11, 1, -3, 4) + quantity(12, 0, -6, 1) + number(4, block) + number(5, 3)
    content += number(18, -32_768, "h") + tag(b"\x3f\0", number(9, 2, "H"))
    pressure = number(9, 143, "H") + number(4, block // 2) + quantity(11, 0, 0, 125) + quantity(12, 1, 0, 1)
    content += tag(b"\x3f\1", pressure + tag(10, b"\2")) + b"\x3f\2\x80" + number(9, 62, "H") + b"\0\0"
    for pointer, frame in zip(pointers, np.split(counts, len(pointers)), strict=True):
        content += b"" if pointer is None else number(7, pointer)
        blocks = frame.astype(order + "i2").reshape(-1, block, 2)
        content += tag(30, b"".join(b[:, 0].tobytes() + bytes(2 * block) + b[:, 1].tobytes() for b in blocks))
    return content + b"\x80\0"


def kardia(leads=6):
    def block(name, data):
        content = name + struct.pack("<I", len(data)) + data
        return content + struct.pack("<I", sum(content))

    info = b"2020-03-15T09:30:00.000+01:00".ljust(32, b"\0") + PATIENT.encode().ljust(232, b"\0")
    content = (
        b"ALIVE\0\0\0\4\0\0\0"
        + block(b"info", info)
        + block(b"fmt ", struct.pack("<BHHBH", 1, 300, 500, 2, 0))
    )
    content += block(b"pre ", bytes(40)) + block(b"avg ", bytes(40))
    for index, mark in enumerate(b" 23456"[:leads]):
        content += block(b"ecg%c" % mark, (2 * COUNTS[:, index % 2]).astype("<i2").tobytes())
    return content


def xdf(stamps, names=("Strap",), rate=250):
    """An EEG, an ECG without labels for each name, and a marker at 103 s."""

    def chunk(kind, number, content):
        return struct.pack("<BIHI", 4, len(content) + 6, kind, number) + content

    def header(number, name, kind, count, rate, form):
        fields = {
            "name": name,
            "type": kind,
            "channel_count": count,
            "nominal_srate": rate,
            "channel_format": form,
        }
        text = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())
        return chunk(2, number, f"<info>{text}<desc><subject>{PATIENT}</subject></desc></info>".encode())

    def samples(number, stamps, rows):
        body = b"".join(struct.pack("<Bd", 8, stamp) + row for stamp, row in zip(stamps, rows, strict=True))
        return chunk(3, number, struct.pack("<BI", 4, len(rows)) + body)

    content = (
        b"XDF:" + header(1, "Cap", "EEG", 2, 250, "int16") + header(2, "Task", "Markers", 1, 0, "string")
    )
    content += samples(1, stamps[:9], [bytes(4)] * 9) + samples(2, [103], [b"\1\4rest"])
    for number, name in enumerate(names, 3):
        content += header(number, name, "ECG", 1, rate, "float32")
        for part in np.array_split(np.arange(len(stamps)), 3):
            content += samples(number, stamps[part], [struct.pack("<f", value) for value in COUNTS[part, 0]])
    return content


def spike2():
    """An ECG that pauses for 0.4 s after 100 samples, between a respiration and keys."""

    def values(counts):
        return "".join(f"{count / 1000:.5f}\n" for count in counts)

    return (
        f'"INFORMATION"\n"{PATIENT}.smr"\n""\n\n"SUMMARY"\n"1"\t"Waveform"\t"Resp"\t"V"\t100\t100\t1\t0\n'
        '"2"\t"Waveform"\t"ECG"\t" mV"\t256\t250.000000\t1\t0\n"31"\t"Marker"\t"Keyboard"\n\n'
        f'"CHANNEL"\t"1"\n"Waveform"\n"No comment"\n"Resp"\n"V"\t100\n"START"\t0.00000\t0.01000\n'
        f"{values(COUNTS[:9, 1])}\n"
        '"CHANNEL"\t"2"\n"Waveform"\n"No comment"\n"ECG"\n\n" mV"\t256\n'
        f'"START"\t2.00000\t0.00400\n{values(COUNTS[:100, 0])}'
        f'"GAP"\t2.80000\t0.00400\n{values(COUNTS[100:, 0])}\n'
        '"CHANNEL"\t"31"\n"Marker"\n"No comment"\n"Keyboard"\n\n3.00000\t"a???"\t97\t0\t0\t0\n'
    )
