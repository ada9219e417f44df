// The loops that are compiled once for each CPU level, and the table through which they are called.
//
// Each level's .cpp file defines Vec<T> and includes the .inl files inside an unnamed namespace.
// Those files call no inline function or template of the standard library: the linker may keep an
// AVX copy of such a function and hand it to a machine without AVX.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "common/interrupt.hpp"

namespace ogive::kernels {

/// A monotone map from values to buckets: linear within 1/scale of `center`, logarithmic beyond.
struct BucketMap {
    double center;
    double scale;
    std::int32_t low;  // levels are clamped to [low, high]
    std::int32_t high;
    int shift;  // a bucket is 2^shift levels wide
};

inline constexpr int kKnotShift = 16;

/// What `count` needs to find a value's slot. See SlotIndex.
///
/// With steps > 0, a bucket's entry is the number of knots below it, and a binary search of that
/// many steps follows. With steps == 0 that number is shifted by kKnotShift, and the low bits hold
/// what is left of the bucket above its knot, if it has one. A bucket of several knots then claims
/// to be above all knots, where there is never room.
struct SlotTable {
    BucketMap map;
    const std::uint32_t* buckets;
    const std::uint64_t* keys;  // the knots as ordered integers, padded with the largest
    std::size_t n_knots;
    int steps;
};

inline constexpr int kMaxSearchSteps = 10;
inline constexpr std::size_t kCountBlock = 256;

/// The values that `count` did not count.
struct Uncounted {
    std::size_t spilled;
    std::size_t nans;

    /// Whether a branch on each of these n values would have cost more than it saved.
    bool crowded(std::size_t n) const { return 16 * spilled > n; }
};

struct Kept {
    std::size_t kept;
    std::size_t low;  // dropped at the low end
};

struct Sides {
    std::size_t less;
    std::size_t greater;
};

/// sort.inl, select.inl, filter.inl and histogram.inl say what each does.
template <class T>
struct OrderKernels {
    void (*sort)(T* values, std::size_t n, const Interrupt& interrupt);
    void (*select)(T* values, std::size_t n, const std::size_t* ranks, std::size_t n_ranks,
                   const Interrupt& interrupt);
    std::size_t (*drop_nan)(const T* values, std::size_t n, T* to);
    Kept (*keep_closed)(const T* values, std::size_t n, T low, T high, T* to);
    Kept (*keep_open)(const T* values, std::size_t n, T low, T high, T* to);
    Sides (*split)(const T* values, std::size_t n, T pivot, T* less, T* greater);
    void (*histogram)(const BucketMap& map, const T* values, std::size_t n, std::uint32_t* counts);
    std::size_t (*keep_buckets)(const BucketMap& map, const std::uint8_t* wanted, const T* values,
                                std::size_t n, T* to);
};

template <class T>
struct StreamKernels {
    /// Takes one from room[slot] for each of n <= kCountBlock values, and writes those whose slot
    /// has none left to `spill`. `crowded` is a hint that many will have none.
    Uncounted (*count)(const SlotTable& table, const T* values, std::size_t n, std::int32_t* room,
                       double* spill, bool crowded);

    /// Copies the values, and says whether each is below `low` or above `high`. NaN is neither.
    bool (*copy_if_outside)(double low, double high, const T* values, std::size_t n, double* to);

    bool (*all_finite)(const T* values, std::size_t n);
    std::size_t (*keep_above)(const T* values, std::size_t n, T threshold, T* to);
    std::size_t (*keep_below)(const T* values, std::size_t n, T threshold, T* to);
};

/// The rounded mean of some values, and the sums of the powers of their deviations from it.
struct PowerSums {
    double center, s1, s2, s3, s4;
};

inline constexpr std::size_t kRandomLanes = 8;
inline constexpr std::size_t kMostDrawRounds = 32;
inline constexpr std::size_t kMostDraws = 2 * kRandomLanes * kMostDrawRounds;
inline constexpr std::size_t kSumChains = 8;

struct Kernels {
    OrderKernels<double> order_f64;
    OrderKernels<float> order_f32;
    OrderKernels<std::int64_t> order_i64;
    OrderKernels<std::int32_t> order_i32;
    StreamKernels<double> stream_f64;
    StreamKernels<float> stream_f32;
    bool (*draw_below)(std::uint64_t* state, std::uint32_t bound, std::size_t rounds,
                       std::uint32_t* out);
    bool (*draw_while_adding)(std::uint64_t* state, std::uint32_t bound, std::uint32_t* out,
                              const double* values, const std::uint32_t* rows, double* chains);
    PowerSums (*power_sums)(const double* values, std::size_t n);
    void (*column_power_sums)(const double* rows, std::size_t n, std::size_t width, PowerSums* out);
    double (*dot)(const double* a, const double* b, std::size_t n);
};

extern const Kernels kBaseline;
extern const Kernels kAvx2;
extern const Kernels kAvx512;

/// The table for cpu_level().
const Kernels& active();

template <class T>
const OrderKernels<T>& order() {
    if constexpr (std::is_same_v<T, double>) return active().order_f64;
    else if constexpr (std::is_same_v<T, float>) return active().order_f32;
    else if constexpr (std::is_same_v<T, std::int64_t>) return active().order_i64;
    else return active().order_i32;
}

template <class T>
const StreamKernels<T>& stream() {
    if constexpr (sizeof(T) == 8) return active().stream_f64;
    else return active().stream_f32;
}

}  // namespace ogive::kernels
