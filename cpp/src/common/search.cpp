#include "common/search.hpp"

#include <functional>

#include "kernels/keys.hpp"

namespace ogive::detail {
namespace {

constexpr std::size_t kGroup = 8;  // searches that advance together, so that their loads overlap

/// Counts for every `stride`-th probe, given that all those counts lie from `low` to `high`.
template <class Before>
inline void search_group(const double* sorted, std::size_t low, std::size_t high,
                         const double* probes, std::size_t* counts, std::size_t stride) {
    std::size_t at[kGroup];
    std::fill_n(at, kGroup, low);
    for (std::size_t length = high - low + 1; length > 1; length -= length / 2) {
        kernels::unroll<kGroup>([&](auto g) OGIVE_INLINE_LAMBDA {
            std::size_t further = at[g.value] + length / 2;
            OGIVE_OPAQUE(further);
            const bool passed = Before{}(sorted[further - 1], probes[g.value * stride]);
            at[g.value] = passed ? further : at[g.value];
        });
    }
    for (std::size_t g = 0; g < kGroup; ++g) counts[g * stride] = at[g];
}

// A merge would be one long chain of dependent loads. Here every ninth probe is found first, and
// those between two of them then need only a few steps.
template <class Before>
std::vector<std::size_t> count_each(std::span<const double> sorted,
                                    std::span<const double> probes) {
    constexpr std::size_t span = kGroup + 1;
    const std::size_t n = probes.size();
    std::vector<std::size_t> counts(n);
    const auto one = [&](std::size_t j, std::size_t low) {
        return low +
               count_leading(sorted.subspan(low), [&](double x) { return Before{}(x, probes[j]); });
    };
    std::size_t j = 0, low = 0;
    for (; j + kGroup * span <= n; j += kGroup * span) {
        search_group<Before>(sorted.data(), low, sorted.size(), &probes[j + kGroup],
                             &counts[j + kGroup], span);
        for (std::size_t first = j; first < j + kGroup * span; first += span) {
            const std::size_t high = counts[first + kGroup];
            search_group<Before>(sorted.data(), low, high, &probes[first], &counts[first], 1);
            low = high;
        }
    }
    for (; j + kGroup <= n; j += kGroup) {
        search_group<Before>(sorted.data(), low, sorted.size(), &probes[j], &counts[j], 1);
    }
    for (; j < n; ++j) counts[j] = one(j, low);
    return counts;
}

}  // namespace

std::vector<std::size_t> count_below(std::span<const double> sorted,
                                     std::span<const double> probes) {
    return count_each<std::less<>>(sorted, probes);
}

std::vector<std::size_t> count_through(std::span<const double> sorted,
                                       std::span<const double> probes) {
    return count_each<std::less_equal<>>(sorted, probes);
}

}  // namespace ogive::detail
