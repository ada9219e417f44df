// Counting i.i.d. values against an agent's knots away from the agent: in a thread or a process.
//
// Merging a fresh agent for each batch would loosen every rank, and each would have to find the
// knots anew. Counts against the same knots add exactly, and cost one look-up a value.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "ogive/iq_agent.hpp"
#include "streams/iq/slot_index.hpp"

namespace ogive {

/// An agent's knots as of its last revision. Immutable, so threads may share it. What it counts
/// goes to IQAgent::add_counted, before that agent is revised again.
class KnotCounter {
public:
    /// Throws std::invalid_argument for an agent with weights.
    explicit KnotCounter(const IQAgent& agent);

    std::size_t slots() const { return room_.size(); }

    /// Adds to `counted`, by slot, and returns the values not counted: those beyond the knots, and
    /// about `wanted` of those in cells that need splitting. A NaN is an error.
    std::vector<double> count(std::span<const double> values, std::size_t wanted,
                              std::span<std::int32_t> counted) const;

private:
    std::shared_ptr<const detail::Summary> summary_;
    std::optional<detail::SlotIndex> index_;
    std::vector<std::int32_t> room_;   // none or unlimited
    std::vector<std::size_t> unsure_;  // the slots that get room once enough values are kept
};

}  // namespace ogive
