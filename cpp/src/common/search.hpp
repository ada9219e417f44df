// Searching sorted values, without the branches that a processor cannot predict.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace ogive::detail {

/// The number of leading values for which `before` holds. Each round probes three values at once,
/// which halves the chain of dependent loads.
template <class Predicate>
std::size_t count_leading(std::span<const double> values, Predicate before) {
    const double* base = values.data();
    std::size_t length = values.size();
    for (; length >= 4; length -= 3 * (length / 4)) {
        std::size_t passed = 0;
        for (std::size_t i = 1; i < 4; ++i) passed += before(base[i * (length / 4) - 1]);
        base += passed * (length / 4);
    }
    auto count = static_cast<std::size_t>(base - values.data());
    for (std::size_t i = 0; i < length; ++i) count += before(base[i]);
    return count;
}

inline std::size_t count_below(std::span<const double> sorted, double probe) {
    return count_leading(sorted, [=](double x) { return x < probe; });
}
inline std::size_t count_through(std::span<const double> sorted, double probe) {
    return count_leading(sorted, [=](double x) { return x <= probe; });
}

/// The same for each of many probes, which are sorted too.
std::vector<std::size_t> count_below(std::span<const double> sorted,
                                     std::span<const double> probes);
std::vector<std::size_t> count_through(std::span<const double> sorted,
                                       std::span<const double> probes);

}  // namespace ogive::detail
