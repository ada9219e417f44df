// The sum of a window's older panes and its newest, kept so that a query after an add costs no
// merge.
#pragma once

#include <memory>

#include "ogive/detail/summary.hpp"

namespace ogive::detail {

/// Immutable. It serves until the newest pane's next revision.
class Overlay {
public:
    Overlay(const Summary& older, std::shared_ptr<const Summary> newest, std::size_t size);

    bool is_of(const Summary* newest) const { return newest_.get() == newest; }

    /// The sum, with what the newest pane has counted since, by its own slots.
    Summary with(std::span<const std::int32_t> counted) const;

private:
    std::shared_ptr<const Summary> newest_;
    Summary sum_;

    // For each knot of the sum: the newest pane's knots below it and at or below it, and its share
    // of the weight of that pane's cell.
    std::vector<std::size_t> below_, through_;
    std::vector<double> shares_;
};

}  // namespace ogive::detail
