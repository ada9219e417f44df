"""Each sketch of a stream, at the settings that fit in so many saved bytes.

A sketch here is a function of the values, the same sorted, and the budget. It yields the quantile
function of each setting that it tried and that fits, so that a study can take the best of them.
"""

import bisect
import functools
import itertools
from collections.abc import Callable, Iterator, Sequence

import datasketches
import ddsketch
import numpy as np
import peers
from ddsketch.ddsketch import BaseDDSketch
from ddsketch.pb.proto import DDSketchProto
from hdrh.histogram import HdrHistogram

import ogive as og

Quantiles = Callable[[np.ndarray], Sequence[float]]
Built = tuple[float, Quantiles | None]  # the saved bytes, and the answers


def fitting(build: Callable[..., Built], settings: Sequence, budget: int) -> list[Quantiles]:
    """Bisect for the finest setting that fits, and give all that fitted on the way."""
    found = []

    def too_large(setting) -> bool:
        size, quantiles = build(setting)
        if size <= budget:
            found.append(quantiles)
        return size > budget

    bisect.bisect_left(settings, True, key=too_large)
    return found


def compact(values, ordered, budget) -> Iterator[Quantiles]:
    saved = peers.iq(values).compact(budget).to_bytes()
    if len(saved) <= budget:
        yield og.IQAgent.from_bytes(saved).quantile


def _of_floats(make: Callable, values: np.ndarray, ordered: np.ndarray) -> Callable[[int], Built]:
    """A DataSketches sketch by its k. Its answers are read as the values that were rounded."""
    floats, rounded = values.astype(np.float32), ordered.astype(np.float32)

    def build(k: int) -> Built:
        sketch = make(k)
        sketch.update(floats)
        return len(sketch.serialize()), lambda p: ordered[
            np.searchsorted(rounded, np.float32(sketch.get_quantiles(p.tolist())))
        ]

    return build


def kll(values, ordered, budget) -> Iterator[Quantiles]:
    """Of floats, which hold twice as many items as doubles do."""
    build = _of_floats(datasketches.kll_floats_sketch, values, ordered)
    yield from fitting(build, range(8, budget // 8), budget)


def req(values, ordered, budget) -> Iterator[Quantiles]:
    """Favouring the high ranks or the low ones. Its least k is 4, which may not fit."""
    for high in True, False:
        make = functools.partial(datasketches.req_floats_sketch, is_hra=high)
        yield from fitting(_of_floats(make, values, ordered), range(4, 34, 2), budget)


def digest(values, ordered, budget) -> Iterator[Quantiles]:
    def build(centroids: int) -> Built:
        sketch = peers.digest(values, centroids)
        return len(sketch.to_bytes()), lambda p: sketch.quantile_vec(p.tolist())

    yield from fitting(build, range(budget // 32, budget // 12), budget)


def _log_buckets(logs: np.ndarray, gamma: float) -> list[tuple[float, int]]:
    """From sorted logarithms, a value in each of DDSketch's buckets, and the bucket's count."""
    if len(logs) == 0:
        return []
    width = np.log(gamma)
    keys = np.arange(np.ceil(logs[0] / width) - 1, np.ceil(logs[-1] / width) + 2)
    counts = np.diff(np.searchsorted(logs, keys * width, "right"), prepend=0)
    return list(
        zip(
            np.exp((keys - 0.5) * width)[counts > 0].tolist(),
            counts[counts > 0].tolist(),
            strict=True,
        )
    )


def dd(values, ordered, budget) -> Iterator[Quantiles]:
    """As protobuf, without padding. Buckets that do not fit collapse towards zero."""
    by_sign = np.log(ordered[ordered > 0]), np.log(-ordered[ordered < 0][::-1])
    zeros = float(np.count_nonzero(ordered == 0))
    room = (budget - 40) // 8  # a double for each bucket, after the header
    for accuracy in np.geomspace(0.3, 0.001, 34).tolist():
        mapping = ddsketch.LogarithmicMapping(accuracy)
        shorter = min(x[-1] - x[0] if len(x) else 0 for x in by_sign) / np.log(mapping.gamma)
        limit = max(room // 2, room - int(shorter) - 2)
        stores = [ddsketch.CollapsingLowestDenseStore(limit, chunk_size=1) for _ in by_sign]
        for store, logs in zip(stores, by_sign, strict=True):
            buckets = _log_buckets(logs, mapping.gamma)
            for value, count in buckets[-1:] + buckets[:-1]:  # so that the store grows but once
                store.add(mapping.key(value), count)
        sketch = BaseDDSketch(mapping, *stores, zeros)
        if DDSketchProto.to_proto(sketch).ByteSize() <= budget:
            yield lambda p, sketch=sketch: [sketch.get_quantile_value(x) for x in p.tolist()]


def _hdr(ordered: np.ndarray, budget: int, figures: int, offset: float, scale: float) -> Built:
    top = int((ordered[-1] - offset) * scale) + 2
    sketch = HdrHistogram(1, top, figures, b64_wrap=False)
    half = sketch.sub_bucket_half_count
    octaves = [np.arange(half, 2 * half) << shift for shift in range(sketch.bucket_count)]
    edges = np.concatenate([np.arange(half), *octaves, [half << sketch.bucket_count]])
    counts = np.diff(np.searchsorted(ordered, (edges - 0.5) / scale + offset))
    (used,) = counts.nonzero()
    if len(used) > 4 * budget:  # hopeless, and slow to fill
        return np.inf, None
    for value, count in zip(edges[used].tolist(), counts[used].tolist(), strict=True):
        sketch.record_value(value, count)
    # The middle of a bucket, which errs half as much as the library's own answer, its upper end.
    middles, ranks = (edges[used] + edges[used + 1] - 1) / 2 / scale + offset, counts[used].cumsum()
    return len(sketch.encode()), lambda p: middles[np.searchsorted(ranks, p * ranks[-1])]


def hdr(values, ordered, budget) -> Iterator[Quantiles]:
    """Compressed, without base64.

    It takes only integers from 0 up, so the values are shifted by their minimum, or not at all, and
    scaled. That needs their range beforehand. The offset and the scale are not counted as bytes.
    """
    offsets = {ordered[0], min(ordered[0], 0.0)}
    for offset, figures in itertools.product(offsets, (1, 2, 3, 4)):
        build = functools.partial(_hdr, ordered, budget, figures, offset)
        span = ordered[-1] - offset
        yield from fitting(build, 2 ** np.arange(4, 36, 0.25) / span, budget)
        for scale in 1, 100, 1000:  # the units of rounded data
            if span * scale < 2**36:
                yield from fitting(build, [scale], budget)


SKETCHES = {
    "ogive compact": compact,
    "DataSketches KLL": kll,
    "DataSketches REQ": req,
    "fastdigest": digest,
    "ddsketch": dd,
    "hdrhistogram": hdr,
}
