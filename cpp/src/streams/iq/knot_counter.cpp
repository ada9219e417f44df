#include "streams/iq/knot_counter.hpp"

#include <cmath>
#include <stdexcept>

#include "kernels/kernels.hpp"
#include "streams/iq/slot_index.hpp"

namespace ogive {

using detail::kMaxRoom;

// Room guards against a change in the stream, which i.i.d. values rule out. So a cell that has any
// gets all it wants.
KnotCounter::KnotCounter(const IQAgent& agent)
    : summary_(agent.summary_), room_(grant_room(*summary_, agent.size())) {
    const auto& knots = summary_->knots;
    if (!summary_->whole) throw std::invalid_argument("an agent with weights cannot count");
    if (!knots.empty() && knots.size() <= detail::SlotIndex::kMaxKnots) index_.emplace(*summary_);
    if (summary_->exact()) return;
    for (std::size_t j = 1; j < knots.size(); ++j) {
        const std::size_t slot = detail::cell_slot(j);
        if (room_[slot] > 0) room_[slot] = kMaxRoom;
        else if (!std::isinf(knots[j - 1].value) && !std::isinf(knots[j].value))
            unsure_.push_back(slot);
    }
}

std::vector<double> KnotCounter::count(std::span<const double> values, std::size_t wanted,
                                       std::span<std::int32_t> counted) const {
    if (counted.size() != slots()) throw std::invalid_argument("the counts do not fit the knots");
    std::vector<double> kept;
    auto granted = room_;
    auto room = room_;
    bool keeping = true, crowded = false;
    double spill[kernels::kCountBlock];
    while (!values.empty()) {
        if (keeping && kept.size() >= wanted) {
            for (const std::size_t slot : unsure_) granted[slot] = room[slot] = kMaxRoom;
            keeping = false;
        }
        const auto block = values.first(std::min(values.size(), kernels::kCountBlock));
        values = values.subspan(block.size());
        const auto& kernel = kernels::stream<double>();
        kernels::Uncounted uncounted{};
        if (index_) {
            uncounted = kernel.count(index_->table(), block.data(), block.size(), room.data(),
                                     spill, crowded);
            crowded = uncounted.crowded(block.size());
        } else {
            for (const double value : block) {
                if (std::isnan(value)) admit_nan(NanPolicy::raise);
                std::int32_t& left = room[detail::find_slot(summary_->knots, value)];
                if (left > 0) --left;
                else spill[uncounted.spilled++] = value + 0.0;
            }
        }
        if (uncounted.nans > 0) admit_nan(NanPolicy::raise);
        kept.insert(kept.end(), spill, spill + uncounted.spilled);
    }
    for (std::size_t i = 0; i < slots(); ++i) {
        counted[i] = detail::add_counts(counted[i], granted[i] - room[i]);
    }
    return kept;
}

}  // namespace ogive
