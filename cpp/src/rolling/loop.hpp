// A loop that can be interrupted.
#pragma once

#include <algorithm>
#include <cstddef>

#include "common/interrupt.hpp"

namespace ogive::detail {

/// Steps between two looks at the interrupt.
inline constexpr std::size_t kCheckPeriod = 1 << 16;

/// Calls body(i) for i from 0 to n - 1, with a look at the interrupt now and then.
template <class Body>
void for_each_index(std::size_t n, const Interrupt& interrupt, Body body) {
    for (std::size_t start = 0; start < n; start += kCheckPeriod) {
        if (start > 0) interrupt.check();
        const std::size_t end = std::min(start + kCheckPeriod, n);
        for (std::size_t i = start; i < end; ++i) body(i);
    }
}

}  // namespace ogive::detail
