"""Makes Nihon Kohden files after the layout that the open readers agree on."""

import struct

import numpy as np

OLD = b"EEG-1100A V01.00"


def lay_out(pieces):
    data = bytearray(max(at + len(piece) for at, piece in pieces.items()))
    for at, piece in pieces.items():
        data[at:at + len(piece)] = piece
    return bytes(data)


def address(value):
    return struct.pack("<I", value)


def frames(counts):
    """Each row of counts, and the word of marks."""
    return np.pad(counts + 32768, ((0, 0), (0, 1))).astype("<u2").tobytes()


def make_eeg(codes, rate, blocks, wide=False):
    """`blocks` holds each run's start, as yymmddhhmmss, and its counts."""
    signature = b"EEG-1200A V01.00" if wide else OLD
    listed = b"".join(struct.pack("<H8x", code) for code in codes)
    pieces = {0: signature, 0x81: signature + b"\1" + address(0x400), 0x411: bytes([len(blocks)])}
    at = 0x17FE
    for index, (start, counts) in enumerate(blocks):
        head = b"\1".ljust(0x14, b"\0") + bytes.fromhex(start) + struct.pack(
            "<HI6xB", rate | 0xC000, len(counts) * 10 // rate, 0 if wide else len(codes))
        if wide:
            pieces |= {0x3EE: address(0x800), 0x812: address(0x900), 0x914: address(at + len(head))}
            head += struct.pack("<68xH2x", len(codes))
        pieces |= {0x412 + 20 * index: address(at), at: head + listed + frames(counts)}
        at += len(pieces[at])
    return lay_out(pieces)


def make_log(entries, twins=()):
    """Each entry is a text and hhmmss; each twin is more text and microseconds."""
    pieces = {0: OLD, 0x91: b"\1" + address(0x400), 0x412: bytes([len(entries)]),
              0x414: b"".join(struct.pack("20s25s", *entry) for entry in entries)}
    if twins:
        pieces |= {0x92 + 22 * 20: address(0x800), 0x812: bytes([len(twins)]),
                   0x814: b"".join(struct.pack("24s21s", *twin) for twin in twins)}
    return lay_out(pieces)


def make_pnt(start, name):
    return lay_out({0: OLD, 0x40: start, 0x604: b"P17", 0x62E: name, 0x64A: b"Female",
                    0x660: b"1980/02/03", 0x6BD: b"\0"})
