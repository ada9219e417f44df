// Which values each window holds.
#pragma once

#include <cstdint>
#include <span>
#include <variant>

#include "common/interrupt.hpp"
#include "exact/scratch.hpp"

namespace ogive {

/// A window holds so many values before and after its own.
struct CountWindow {
    std::size_t behind, ahead;
};

/// A window holds the values up to so much earlier and, if centered, later than its own. Otherwise
/// it ends at its own value, even if the next has the same time. Times must never decrease, though
/// as integers they may wrap round once.
template <class Time>
struct TimeWindow {
    std::span<const Time> times;
    Time behind, ahead;
    bool centered;
};

using Window = std::variant<CountWindow, TimeWindow<std::uint64_t>, TimeWindow<double>>;

namespace detail {

/// Successive windows. The i-th holds the values from offset + starts[i] to before offset +
/// ends[i].
struct Block {
    std::size_t offset = 0;
    std::span<std::uint32_t> starts, ends;
    Scratch<std::uint32_t> room;

    /// Takes the windows from `first` on, of a row of n values, until `last` or until they span a
    /// few times the first one's length. So a block's cost is in proportion to how far it advances.
    void assign(const Window& window, std::size_t n, std::size_t first, std::size_t last,
                const Interrupt& interrupt);
};

}  // namespace detail
}  // namespace ogive
