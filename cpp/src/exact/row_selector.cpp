#include "exact/row_selector.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <random>
#include <utility>

#include "common/bucket_map.hpp"
#include "exact/selection.hpp"

namespace ogive::detail {
namespace {

constexpr std::size_t kLeastToBracket = 8192;
constexpr std::size_t kLeastForHistogram = 1 << 18;  // a shorter row's copy stays in cache
constexpr std::size_t kMostRanksForHistogram = 2500;
constexpr std::size_t kHistogramSample = 2048;
constexpr std::size_t kBuckets = 8192;
constexpr double kBracketSigmas = 4;  // the sample misses about once in 15,000 rows

template <class T>
constexpr T kTop = std::numeric_limits<T>::has_infinity ? std::numeric_limits<T>::infinity()
                                                        : std::numeric_limits<T>::max();
template <class T>
constexpr T kBottom =
    std::numeric_limits<T>::has_infinity ? -kTop<T> : std::numeric_limits<T>::lowest();

/// One worker's findings, on a cache line of their own.
template <class T>
struct alignas(64) Harvest {
    std::vector<T> kept;
    std::size_t below = 0, at_low = 0, at_high = 0, nans = 0;
};

template <class T>
Harvest<T>& total_of(std::vector<Harvest<T>>& harvests) {
    Harvest<T>& total = harvests[0];
    for (const Harvest<T>& part : std::span(harvests).subspan(1)) {
        total.kept.insert(total.kept.end(), part.kept.begin(), part.kept.end());
        total.below += part.below;
        total.at_low += part.at_low;
        total.at_high += part.at_high;
        total.nans += part.nans;
    }
    return total;
}

/// Knots at even steps through a sorted sample.
template <class T>
Summary outline_of(std::span<const T> sorted) {
    std::vector<detail::Knot> knots;
    for (std::size_t i = 0; i < sorted.size(); i += 8) {
        const auto value = static_cast<double>(sorted[i]);
        const auto rank = static_cast<double>(i);
        if (i == 0 || knots.back().value < value) knots.push_back({value, rank, 0, 0, 0});
        knots.back().through = rank + 1;
    }
    Summary outline{detail::Knots(knots.size())};
    for (std::size_t j = 0; j < knots.size(); ++j) outline.knots.set(j, knots[j]);
    return outline;
}

/// Whether the ties at the ranks make up so much of a sorted sample that gathering them gains
/// nothing.
template <class T>
bool mostly_tied_at(std::span<const T> sorted, std::span<const std::size_t> ranks, std::size_t n) {
    std::size_t tied = 0;
    auto passed = sorted.begin();
    for (const std::size_t rank : ranks) {
        const T value = sorted[static_cast<std::size_t>(std::uint64_t{rank} * sorted.size() / n)];
        const auto [first, last] = std::equal_range(passed, sorted.end(), value);
        if (last - first > 1) tied += static_cast<std::size_t>(last - first);
        passed = last;
    }
    return tied > sorted.size() / 3;
}

}  // namespace

template <class T>
template <class Visit>
void RowSelector<T>::scan(const Workers& workers, Visit visit) const {
    const std::size_t length = rows_.length();
    workers.run((length + kTaskSize - 1) / kTaskSize,
                [&](std::size_t task, std::size_t worker, const Interrupt&) {
                    alignas(64) T block[kReadBlock];
                    const std::size_t end = std::min(length, (task + 1) * kTaskSize);
                    for (std::size_t start = task * kTaskSize; start < end; start += kReadBlock) {
                        const std::size_t n = std::min(kReadBlock, end - start);
                        visit(worker, rows_.read(row_, start, n, block), n);
                    }
                });
}

template <class T>
void RowSelector<T>::pick(std::span<T> values, std::span<const std::size_t> ranks, T* to,
                          const Interrupt& interrupt) {
    select_in_place(values, ranks, interrupt);
    for (const std::size_t rank : ranks) *to++ = values[rank];
}

template <class T>
std::size_t RowSelector<T>::by_copy(const Interrupt& interrupt) {
    const std::size_t length = rows_.length();
    T* copy = scratch_.reserve(length);
    std::size_t n = 0;
    for (std::size_t start = 0; start < length; start += kTaskSize) {
        if (start > 0) interrupt.check();
        const std::size_t part = std::min(kTaskSize, length - start);
        n += kernels::order<T>().drop_nan(rows_.read(row_, start, part, copy + n), part, copy + n);
    }
    if (n == 0) return 0;
    const auto ranks = plan_(n);
    found_.resize(ranks.size());
    pick({copy, n}, ranks, found_.data(), interrupt);
    return n;
}

// One value from a random place in each of `size` equal stretches, so that no period fools it.
template <class T>
std::span<T> RowSelector<T>::draw_sample(std::size_t size) {
    T* sample = scratch_.reserve(size);
    const std::size_t stretch = rows_.length() / size;
    const std::size_t longer = rows_.length() % size;
    std::linear_congruential_engine<std::uint64_t, 6364136223846793005u, 1442695040888963407u, 0>
        random;
    for (std::size_t i = 0; i < size; ++i) {
        const std::size_t place =
            i * stretch + i * longer / size + ((random() >> 40) * stretch >> 24);
        sample[i] = *rows_.read(row_, place, 1, sample + i);
    }
    return {sample, kernels::order<T>().drop_nan(sample, size, sample)};
}

// Values equal to either end are only counted, so that heavy ties take no memory.
template <class T>
auto RowSelector<T>::by_bracket(T low, T high, const Workers& workers) -> Count {
    const auto& kernel = kernels::order<T>();
    std::vector<Harvest<T>> harvests(workers.count);
    scan(workers, [&](std::size_t worker, const T* values, std::size_t n) {
        alignas(64) T kept[kReadBlock + 64 / sizeof(T)];
        Harvest<T>& harvest = harvests[worker];
        const auto closed = kernel.keep_closed(values, n, low, high, kept);
        const auto open = kernel.keep_open(kept, closed.kept, low, high, kept);
        const std::size_t inside = kernel.drop_nan(kept, open.kept, kept);
        harvest.below += closed.low;
        harvest.at_low += open.low;
        harvest.at_high += closed.kept - open.kept - open.low;
        harvest.nans += open.kept - inside;
        harvest.kept.insert(harvest.kept.end(), kept, kept + inside);
    });

    Harvest<T>& total = total_of(harvests);
    const std::size_t n = rows_.length() - total.nans;
    if (n == 0) return 0;
    const std::size_t first = total.below + total.at_low;
    const std::size_t end = first + total.kept.size();
    const auto ranks = plan_(n);
    if (ranks.front() < total.below || ranks.back() >= end + total.at_high) return std::nullopt;
    found_.clear();
    std::vector<std::size_t> inner;
    for (const std::size_t rank : ranks) {
        if (rank < first) found_.push_back(low);
        else if (rank < end) inner.push_back(rank - first);
    }
    const std::size_t at_low = found_.size();
    found_.resize(ranks.size(), high);
    pick(total.kept, inner, found_.data() + at_low, workers.interrupt);
    return n;
}

template <class T>
auto RowSelector<T>::by_histogram(std::span<T> sample, const Workers& workers) -> Count {
    const auto& kernel = kernels::order<T>();
    kernel.sort(sample.data(), sample.size(), {});
    if (mostly_tied_at<T>(sample, plan_(rows_.length()), rows_.length())) return std::nullopt;
    const kernels::BucketMap map = fit_bucket_map(outline_of<T>(sample), kBuckets);
    const std::size_t buckets = bucket_count(map);  // and one more for NaN

    std::vector<std::vector<std::uint32_t>> counts(workers.count);
    scan(workers, [&](std::size_t worker, const T* values, std::size_t n) {
        counts[worker].resize(buckets + 1);
        kernel.histogram(map, values, n, counts[worker].data());
    });
    std::vector<std::size_t> before(buckets + 1, 0);
    for (const auto& part : counts) {
        for (std::size_t b = 0; b + 1 < part.size(); ++b) before[b + 1] += part[b];
    }
    std::partial_sum(before.begin(), before.end(), before.begin());
    const std::size_t n = before.back();
    if (n == 0) return 0;

    std::vector<std::uint8_t> wanted(buckets + 1, 0);
    std::vector<std::size_t> inner;
    std::size_t gathered = 0;
    for (std::size_t b = 0; const std::size_t rank : plan_(n)) {
        while (before[b + 1] <= rank) ++b;
        if (!std::exchange(wanted[b], 1)) gathered += before[b + 1] - before[b];
        inner.push_back(gathered - (before[b + 1] - rank));
    }
    if (gathered > n / 2) return std::nullopt;

    std::vector<Harvest<T>> harvests(workers.count);
    harvests[0].kept.reserve(gathered);
    scan(workers, [&](std::size_t worker, const T* values, std::size_t length) {
        T kept[kReadBlock];
        const std::size_t taken = kernel.keep_buckets(map, wanted.data(), values, length, kept);
        auto& all = harvests[worker].kept;
        all.insert(all.end(), kept, kept + kernel.drop_nan(kept, taken, kept));
    });
    auto& kept = total_of(harvests).kept;
    if (kept.size() != gathered) return std::nullopt;  // the row changed between the passes
    found_.resize(inner.size());
    pick(kept, inner, found_.data(), workers.interrupt);
    return n;
}

template <class T>
std::size_t RowSelector<T>::select(std::size_t row, const Workers& workers) {
    row_ = row;
    const std::size_t length = rows_.length();
    if (length < kLeastToBracket) return by_copy(workers.interrupt);

    const auto ranks = plan_(length);
    Count count;
    if (ranks.back() - ranks.front() <= length / 64) {
        // This size balances the cost of the sample against that of what the bracket keeps.
        const double size = std::min(std::pow(static_cast<double>(length), 2.0 / 3) / 2, 0x1p19);
        const std::span<T> sample = draw_sample(static_cast<std::size_t>(size));
        const auto s = static_cast<double>(sample.size());
        const double n = std::max(static_cast<double>(length) * s / std::floor(size), 1.0);
        const auto likely = plan_(static_cast<std::size_t>(n));
        const auto bracket_end = [&](std::size_t rank, double side, T beyond) {
            const double p = static_cast<double>(rank) / n;
            const double at = s * p + side * (kBracketSigmas * std::sqrt(s * p * (1 - p)) + 6);
            if (!(at >= 0 && at < s)) return beyond;
            const std::size_t index[] = {static_cast<std::size_t>(at)};
            select_in_place<T>(sample, index);
            return sample[index[0]];
        };
        const T low = bracket_end(likely.front(), -1, kBottom<T>);
        count = by_bracket(low, bracket_end(likely.back(), 1, kTop<T>), workers);
    } else if (length >= kLeastForHistogram && length <= UINT32_MAX &&
               ranks.size() <= kMostRanksForHistogram) {
        const std::span<T> sample = draw_sample(kHistogramSample);
        if (!sample.empty()) count = by_histogram(sample, workers);
    }
    return count ? *count : by_copy(workers.interrupt);
}

template class RowSelector<double>;
template class RowSelector<float>;
template class RowSelector<std::int64_t>;
template class RowSelector<std::int32_t>;

}  // namespace ogive::detail
