// Joining neighbouring batches, so that a record stays within kMostBatches.
#pragma once

#include "ogive/detail/order.hpp"

#include <algorithm>

namespace ogive::detail {

/// Gives the number of batches left, which is at most `most`. Each pass joins neighbours while they
/// stay within a limit on their length, which starts at a new batch's, or at an even share of
/// fewer, and rises. move(to, from) and join(into, from) each empty batch `from`.
template <class Length, class Move, class Join>
std::size_t thin_batches(std::size_t n, std::size_t most, Length length, Move move, Join join) {
    std::uint64_t total = 0;
    for (std::size_t i = 0; i < n; ++i) total += length(i);
    for (std::uint64_t limit =
             std::max(total / kBatchesPerStream, most < kMostBatches ? total / most : 0);
         n > most; limit += limit / 8 + 1) {
        std::size_t last = 0;
        for (std::size_t i = 1; i < n; ++i) {
            if (length(last) + length(i) <= limit) join(last, i);
            else if (++last != i) move(last, i);
        }
        n = last + 1;
    }
    return n;
}

}  // namespace ogive::detail
