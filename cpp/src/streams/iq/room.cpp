// Deciding which values may be counted without being looked at.
#include "kernels/elementwise.hpp"
#include "streams/iq/costs.hpp"
#include "streams/iq/survey.hpp"

namespace ogive::detail {

std::vector<std::int32_t> grant_room(const Summary& summary, std::size_t size, double company) {
    const auto& knots = summary.knots;
    std::vector<std::int32_t> room(cell_slot(knots.size()) + 1, 0);
    if (!summary.whole) return room;
    for (std::size_t j = 0; j < knots.size(); ++j) room[knot_slot(j)] = kMaxRoom;
    if (summary.exact()) return room;

    const CostModel costs(summary, size);
    const Survey cells(summary);
    const auto doubts = cells.doubts();
    const float limit = kOpenAbove * price_of(summary);
    const auto total = static_cast<float>(
        company > 0 ? std::sqrt(summary.total() * (summary.total() + company)) : summary.total());
    const std::size_t first = std::isinf(knots.front().value) ? 2 : 1;
    const std::size_t last = knots.size() - std::isinf(knots.back().value);
    std::vector<std::int32_t> by_cell(knots.size(), 0);
    kernels::elementwise(first, last, [&, costs, limit, total](std::size_t j) {
        const auto rates = costs.at(cells.variance[j]);
        const float error = 1 / (rates.per_error * kErrorOfFairCell);
        const float fair = 1 / rates.per_mass;
        const float wanted = std::max(kBlindErrors * error, kLeastBlindMass * fair);
        const float blind =
            std::min(wanted, std::min(kMostBlindErrors * error, kMostBlindMass * fair));
        const float cost = costs.of(rates, doubts[j], cells.mass[j], cells.width[j],
                                    cells.width[j] + blind * kBlindWidening);
        by_cell[j] = static_cast<std::int32_t>(cost <= limit ? std::min(1e9f, blind * total) : 0);
    });
    for (std::size_t j = first; j < last; ++j) room[cell_slot(j)] = by_cell[j];
    return room;
}

}  // namespace ogive::detail
