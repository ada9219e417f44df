"""A reader of IQAgent's payload that follows docs/format.md, and shares no code with the core."""

import itertools
import struct
from types import SimpleNamespace


def signed(number):
    return -(number + 1) // 2 if number % 2 else number // 2


def on_scale(code, integer):
    integer = (integer + 2**63) % 2**64 - 2**63
    if code == 0:
        (magnitude,) = struct.unpack("<d", struct.pack("<Q", abs(integer)))
        return -magnitude if integer < 0 else magnitude
    power = 10.0 ** ((code - 1) // 2)
    return float(integer) / power if code % 2 else float(integer) * (1 / power)


class Bits:
    def __init__(self, data):
        self.rest = "".join(f"{byte:08b}"[::-1] for byte in data)
        self.at = 0

    def bits(self, count):
        self.at += count
        assert self.at <= len(self.rest)
        return int(self.rest[self.at - count : self.at][::-1] or "0", 2)

    def small(self):
        zeros = 0
        while not self.bits(1):
            zeros += 1
        return 2**zeros + self.bits(zeros) - 1

    def top(self, length):
        return length and 2 ** (length - 1) + self.bits(length - 1)

    def number(self):
        return self.top(self.small())

    def real(self):
        kept = self.bits(7)
        return struct.unpack("<d", struct.pack("<Q", self.bits(kept) << 64 - kept))[0]

    def column(self, n):
        if n == 0:
            return []
        if self.bits(1):
            return [self.number()] * n
        divisor, precision, has_exceptions = self.number() + 1, self.number() or 64, self.bits(1)
        numbers, length = [], 0
        for _ in range(n):
            length += signed(self.small())
            kept = min(length, precision)
            if length > precision and has_exceptions and self.bits(1):
                kept = length - self.small()
            numbers.append((self.top(kept) << length - kept) * divisor)
        return numbers

    def values(self, n):
        if n == 0:
            return []
        scale, least = self.number(), signed(self.number())
        return [on_scale(scale, least + distance) for distance in self.column(n)]


def knots(stream):
    """Rows of value, below, through, max below and min through."""
    if (n := stream.number()) == 0:
        return []
    scale, first = stream.number(), signed(stream.number())
    values = [on_scale(scale, x) for x in itertools.accumulate([first, *stream.column(n - 1)])]
    scale, columns = stream.number(), [stream.column(n) for _ in range(4)]
    rows, through = [], 0
    for value, mass, tie, over, under in zip(values, *columns, strict=True):
        below = through + mass
        through = below + tie
        ranks = below, through, below + over, through - under
        rows.append((value, *(on_scale(scale, rank) for rank in ranks)))
    return rows


def bin_of(stream, lengths):
    if not stream.bits(1):
        return [0] * len(lengths)
    if stream.bits(1):
        return [struct.unpack("<f", struct.pack("<I", stream.bits(32)))[0] for _ in lengths]
    unit, total = 2.0 ** signed(stream.number()), stream.number()
    expected = [round(total * (length / sum(lengths))) for length in lengths]
    distances = stream.column(len(lengths))
    return [(mean + signed(x)) * unit for mean, x in zip(expected, distances, strict=True)]


def record(stream):
    read = SimpleNamespace(count=stream.number(), buffered=stream.number(), stride=stream.number())
    read.probes, read.counted = list(itertools.accumulate(stream.column(25))), stream.column(26)
    read.dispersion = [stream.real() for _ in range(4)]
    read.lengths = stream.column(stream.number())
    read.in_buffer = stream.column(len(read.lengths))
    read.bins = [bin_of(stream, read.lengths) for _ in range(26)]
    return read


def agent(data):
    stream, read = Bits(data[20:-4]), SimpleNamespace(weights=[], ends=None, record=None)
    read.omit, read.weighted, read.whole = (stream.bits(1) for _ in range(3))
    read.count, read.omitted, read.size = (stream.number() for _ in range(3))
    read.threshold, read.uncertainty, read.knots = stream.real(), stream.real(), knots(stream)
    read.in_cell, read.on_knot = (stream.column(len(read.knots)) for _ in range(2))
    read.buffer = stream.values(stream.number())
    if read.weighted:
        read.weights = stream.values(len(read.buffer))
    else:
        read.trend = stream.bits(3)
        if read.trend & 4:
            read.ends = stream.real(), stream.real()
        if stream.bits(1):
            read.record = record(stream)
    assert stream.rest[stream.at :] in ["0" * padding for padding in range(8)]
    return read
