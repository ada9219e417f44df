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

OGIVE_INLINE double sum_of_lanes(const double* s) {
    return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
}

PowerSums power_sums(const double* values, std::size_t n) {
    alignas(64) double s[5][kSumLanes] = {};
    by_lanes(n,
             [&](std::size_t lane, std::size_t i) OGIVE_INLINE_LAMBDA { s[0][lane] += values[i]; });
    const double center = sum_of_lanes(s[0]) / static_cast<double>(n);
    by_lanes(n, [&](std::size_t lane, std::size_t i) OGIVE_INLINE_LAMBDA {
        const double d = values[i] - center;
        const double square = d * d;
        s[1][lane] += d;
        s[2][lane] += square;
        s[3][lane] += square * d;
        s[4][lane] += square * square;
    });
    return {center, sum_of_lanes(s[1]), sum_of_lanes(s[2]), sum_of_lanes(s[3]), sum_of_lanes(s[4])};
}

double dot(const double* a, const double* b, std::size_t n) {
    alignas(64) double s[kSumLanes] = {};
    by_lanes(n,
             [&](std::size_t lane, std::size_t i) OGIVE_INLINE_LAMBDA { s[lane] += a[i] * b[i]; });
    return sum_of_lanes(s);
}
