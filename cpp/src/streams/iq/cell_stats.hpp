// The measurements of every cell from which costs and shapes are worked out.
#pragma once

#include <memory>

#include "streams/iq/cell.hpp"

namespace ogive::detail {

/// Columns by cell, in single precision so that the loops over them vectorise. Weights are shares
/// of the total. Entries 1 to n - 1 are the cells between the n knots; 0 and n are harmless
/// padding.
class CellStats {
public:
    explicit CellStats(const Summary& summary);

    /// The likely error of a straight line through each cell: how far its density and its
    /// neighbours' differ beyond chance.
    std::vector<float> line_errors() const;

    std::size_t n;
    float* mass;
    float* width;
    float* variance;  // p(1 - p) at the cell's middle
    float* odds;      // length_odds
    float* tie;       // of the knot above
    float* overlap;   // what the widths on both sides of that knot count twice, or leave out

private:
    float spread(std::size_t j) const { return mass[j] + std::min(tie[j - 1], tie[j]); }

    std::uint64_t count_;
    std::unique_ptr<float[]> storage_;
};

}  // namespace ogive::detail
