// Changes to knots that involve no choice.
#include "kernels/elementwise.hpp"
#include "ogive/detail/summary.hpp"

namespace ogive::detail {

Knots unranked(std::span<const double> values) {
    Knots knots(values.size());
    kernels::elementwise(0, values.size(),
                         [&](std::size_t j) { knots.set(j, {values[j], 0, 0, 0, 0}); });
    return knots;
}

Knots interleaved(Knots knots, std::span<const Newcomer> newcomers) {
    if (newcomers.empty()) return knots;
    Knots all(knots.size() + newcomers.size());
    std::vector<std::uint32_t> shifts(knots.size() + 1, 0);  // where they change
    for (std::size_t i = 0; i < newcomers.size(); ++i) {
        all.set(newcomers[i].cell + i, newcomers[i].knot);
        shifts[newcomers[i].cell] = static_cast<std::uint32_t>(i + 1);
    }
    std::uint32_t shift = 0;
    for (std::size_t j = 0; j < knots.size(); ++j) {
        shift = std::max(shift, shifts[j]);
        all.set(j + shift, knots[j]);
    }
    return all;
}

Summary with_counts(const Summary& summary, std::span<const std::int32_t> counted) {
    Summary result = summary;
    if (counted.empty()) return result;
    std::int64_t taken = 0;
    std::vector<double> through(summary.knots.size());
    for (std::size_t j = 0; j < through.size(); ++j) {
        taken += std::int64_t{counted[cell_slot(j)]} + counted[knot_slot(j)];
        through[j] = static_cast<double>(taken);
    }
    kernels::elementwise(0, through.size(), [&](std::size_t j) {
        const double below = through[j] - counted[knot_slot(j)];
        result.knots.set(j, result.knots[j] + certain(below, through[j]));
    });
    result.count += static_cast<std::uint64_t>(taken);
    result.whole = result.whole && result.count < kMaxWhole;
    return result;
}

}  // namespace ogive::detail
