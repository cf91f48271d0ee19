"""Small recordings, written without the code under test."""

import struct
from binascii import crc_hqx

import numpy as np


def noise(n, leads, limit=2000):
    return np.random.default_rng(0).integers(-limit, limit, (n, leads))


def pack_212(digital):
    flat = np.asarray(digital).ravel() & 0xFFF
    a, b = np.append(flat, [0] * (len(flat) % 2)).astype(int).reshape(-1, 2).T
    data = np.column_stack([a & 255, a >> 8 | b >> 8 << 4, b & 255]).astype(np.uint8).tobytes()
    return data[: -(-len(flat) * 3 // 2)]


def write_wfdb(folder, digital, name="r", fmt=212, leads=("MLII", "V5", "V1"), record=None):
    """`record` is the header's first line after the name. A lead may be given as "name/unit"."""
    n, count = digital.shape
    lines = [f"{name} {record or f'{count} 360 {n}'}"]
    for lead in leads[:count]:
        lead, _, unit = lead.partition("/")
        lines.append(f"{name}.dat {fmt} 200(10)/{unit or 'mV'} 12 0 0 0 0 {lead}")
    (folder / f"{name}.hea").write_text("\n".join(lines) + "\n")
    (folder / f"{name}.dat").write_bytes(pack_212(digital) if fmt == 212 else digital.astype("<i2").tobytes())
    return folder / name


def ishne_bytes(digital, count=None, crc=None):
    header = bytearray(522)
    leads = digital.shape[1]
    struct.pack_into("<8s2x4I", header, 0, b"ISHNE1.0", 0, count or len(digital), 522, 522)
    struct.pack_into("<40s40s", header, 28, b"Erika", b"Mustermann")
    struct.pack_into("<13h", header, 132, 12, 8, 1964, 15, 3, 2020, 16, 3, 2020, 9, 30, 5, leads)
    struct.pack_into(f"<{leads}h", header, 158, *[6, 15, 0][:leads])
    struct.pack_into(f"<{leads}h", header, 206, *[2500] * leads)
    struct.pack_into("<h", header, 272, 200)
    struct.pack_into("<H", header, 8, crc_hqx(header[10:], 0xFFFF) if crc is None else crc)
    return bytes(header) + digital.astype("<i2").tobytes()


def patch(path, offset, data):
    content = bytearray(path.read_bytes())
    content[offset : offset + len(data)] = data
    path.write_bytes(content)
