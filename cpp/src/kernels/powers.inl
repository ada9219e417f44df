// Sums for Moments. Term i goes to lane i % kSumLanes at every CPU level, so all give the same
// bits.

constexpr std::size_t kSumLanes = 8;

/// Calls body(lane, i) for each i below n.
template <class Body>
OGIVE_INLINE void by_lanes(std::size_t n, Body&& body) {
    std::size_t i = 0;
    for (; i + kSumLanes <= n; i += kSumLanes) {
        OGIVE_KEEP_LOOP
        for (std::size_t lane = 0; lane < kSumLanes; ++lane) body(lane, i + lane);
    }
    for (; i < n; ++i) body(i % kSumLanes, i);
}

OGIVE_INLINE double sum_of_lanes(const double* s, std::size_t stride = 1) {
    const auto pair = [=](std::size_t i)
                          OGIVE_INLINE_LAMBDA { return s[i * stride] + s[(i + 4) * stride]; };
    return (pair(0) + pair(2)) + (pair(1) + pair(3));
}

template <std::size_t Width>
OGIVE_INLINE void add_powers(double d, double (*sums)[Width], std::size_t i) {
    const double square = d * d;
    sums[0][i] += d;
    sums[1][i] += square;
    sums[2][i] += square * d;
    sums[3][i] += square * square;
}

PowerSums power_sums(const double* values, std::size_t n) {
    alignas(64) double s[5][kSumLanes] = {};
    by_lanes(n,
             [&](std::size_t lane, std::size_t i) OGIVE_INLINE_LAMBDA { s[0][lane] += values[i]; });
    const double center = sum_of_lanes(s[0]) / static_cast<double>(n);
    by_lanes(n, [&](std::size_t lane, std::size_t i)
                    OGIVE_INLINE_LAMBDA { add_powers(values[i] - center, s + 1, lane); });
    return {center, sum_of_lanes(s[1]), sum_of_lanes(s[2]), sum_of_lanes(s[3]), sum_of_lanes(s[4])};
}

/// The bits of `power_sums` for each of Width columns, in rows that lie `stride` apart.
template <std::size_t Width>
OGIVE_INLINE void strip_power_sums(const double* rows, std::size_t n, std::size_t stride,
                                   PowerSums* out) {
    const auto across = [](auto body) OGIVE_INLINE_LAMBDA {
        OGIVE_KEEP_LOOP
        for (std::size_t i = 0; i < Width; ++i) body(i);
    };
    alignas(64) double s[4][kSumLanes][Width], totals[5][Width];
    for (std::size_t lane = 0; lane < kSumLanes; ++lane) {
        alignas(64) double sum[Width] = {};
        for (std::size_t k = lane; k < n; k += kSumLanes) {
            across([&](std::size_t i) OGIVE_INLINE_LAMBDA { sum[i] += rows[k * stride + i]; });
        }
        std::memcpy(s[0][lane], sum, sizeof sum);
    }
    across([&](std::size_t i) OGIVE_INLINE_LAMBDA {
        totals[0][i] = sum_of_lanes(&s[0][0][0] + i, Width) / static_cast<double>(n);
    });
    for (std::size_t lane = 0; lane < kSumLanes; ++lane) {
        alignas(64) double sum[4][Width] = {};
        for (std::size_t k = lane; k < n; k += kSumLanes) {
            across([&](std::size_t i) OGIVE_INLINE_LAMBDA {
                add_powers(rows[k * stride + i] - totals[0][i], sum, i);
            });
        }
        for (std::size_t p = 0; p < 4; ++p) std::memcpy(s[p][lane], sum[p], sizeof sum[p]);
    }
    for (std::size_t p = 0; p < 4; ++p) {
        across([&](std::size_t i) OGIVE_INLINE_LAMBDA {
            totals[p + 1][i] = sum_of_lanes(&s[p][0][0] + i, Width);
        });
    }
    for (std::size_t i = 0; i < Width; ++i) {
        out[i] = {totals[0][i], totals[1][i], totals[2][i], totals[3][i], totals[4][i]};
    }
}

void column_power_sums(const double* rows, std::size_t n, std::size_t width, PowerSums* out) {
    constexpr std::size_t strip = Vec<double>::lanes > 2 ? Vec<double>::lanes : 2;
    std::size_t i = 0;
    for (; i + strip <= width; i += strip) strip_power_sums<strip>(rows + i, n, width, out + i);
    for (; i < width; ++i) strip_power_sums<1>(rows + i, n, width, out + i);
}

double dot(const double* a, const double* b, std::size_t n) {
    alignas(64) double s[kSumLanes] = {};
    by_lanes(n,
             [&](std::size_t lane, std::size_t i) OGIVE_INLINE_LAMBDA { s[lane] += a[i] * b[i]; });
    return sum_of_lanes(s);
}
