// Deciding which values may be counted without being looked at.
#include "kernels/elementwise.hpp"
#include "streams/iq/cell_stats.hpp"
#include "streams/iq/costs.hpp"

namespace ogive::detail {

std::vector<std::int32_t> grant_room(const Summary& summary, std::size_t size, double peer_weight) {
    const auto& knots = summary.knots;
    std::vector<std::int32_t> room(cell_slot(knots.size()) + 1, 0);
    if (!summary.whole) return room;
    for (std::size_t j = 0; j < knots.size(); ++j) room[knot_slot(j)] = kMaxRoom;
    if (summary.exact()) return room;

    const CostModel costs(summary, size);
    const CellStats cells(summary);
    const auto line_errors = cells.line_errors();
    const float limit = kOpenAbove * threshold_of(summary);
    const auto total = static_cast<float>(
        peer_weight > 0 ? std::sqrt(summary.total() * (summary.total() + peer_weight))
                        : summary.total());
    const std::size_t first = std::isinf(knots.front().value) ? 2 : 1;
    const std::size_t last = knots.size() - std::isinf(knots.back().value);
    std::vector<std::int32_t> by_cell(knots.size(), 0);
    kernels::elementwise(first, last, [&, costs, limit, total](std::size_t j) {
        const auto rates = costs.at(cells.variance[j]);
        const float error = 1 / (rates.per_error * kErrorOfFairCell);
        const float fair = 1 / rates.per_mass;
        const float wanted = std::max(kUnseenErrors * error, kLeastUnseenMass * fair);
        const float unseen =
            std::min(wanted, std::min(kMostUnseenErrors * error, kMostUnseenMass * fair));
        const float cost = costs.of(rates, line_errors[j], cells.mass[j], cells.width[j],
                                    cells.width[j] + unseen * kUnseenWidening);
        by_cell[j] = static_cast<std::int32_t>(cost <= limit ? std::min(1e9f, unseen * total) : 0);
    });
    for (std::size_t j = first; j < last; ++j) room[cell_slot(j)] = by_cell[j];
    for (const std::size_t j : gaps_in(summary)) room[cell_slot(j)] = 0;
    return room;
}

}  // namespace ogive::detail
