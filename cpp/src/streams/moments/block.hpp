#pragma once

#include <cstddef>

namespace ogive {

/// Rows that are summed about their own mean: enough to hide the cost of a merge.
inline constexpr std::size_t kBlockRows = 512;

}  // namespace ogive
