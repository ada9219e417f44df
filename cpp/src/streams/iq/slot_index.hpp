// A table that finds a value's place among the knots in a few instructions.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ogive/detail/summary.hpp"

namespace ogive::kernels {
struct SlotTable;
}

namespace ogive::detail {

/// The slot of a value that is not NaN, by binary search.
std::size_t find_slot(const Knots& knots, double value);

/// Maps a value to a bucket and the bucket to its first knot. At most a short search remains.
/// The index affects speed, never results.
class SlotIndex {
public:
    /// Knot numbers must fit in 16 bits.
    static constexpr std::size_t kMaxKnots = 65000;

    /// Needs between 1 and kMaxKnots knots.
    explicit SlotIndex(const Summary& summary);

    kernels::SlotTable table() const;
    std::size_t memory() const;

private:
    struct Map {
        double center, scale;
        std::int32_t low, high;
        int shift;
    };

    Map map_;
    std::size_t n_knots_;
    int steps_ = 1;
    std::vector<std::uint32_t> buckets_;
    std::vector<std::uint64_t> keys_;
};

}  // namespace ogive::detail
