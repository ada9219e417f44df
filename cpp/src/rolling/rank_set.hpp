// A set of small integers that finds a member's neighbours in O(log n), however far off they are.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ogive::detail {

/// A tree of bit sets, in which a bit says whether a word of the level below has any bit set.
class RankSet {
public:
    /// Empties the set, and makes room for 0 to size - 1, with size <= 2^32.
    void reset(std::size_t size) {
        for (auto& level : levels_) level.assign(size = size / 64 + 1, 0);
    }

    /// Adds the rank, or removes it if it is a member.
    void flip(std::size_t rank) {
        for (auto& level : levels_) {
            const std::uint64_t before = level[rank / 64], after = before ^ bit(rank);
            level[rank / 64] = after;
            if (before != 0 && after != 0) [[likely]]
                return;
            rank /= 64;
        }
    }

    /// The least member from `rank` on. There must be one.
    std::size_t from(std::size_t rank, std::size_t level = 0) const {
        const std::uint64_t rest = levels_[level][rank / 64] >> rank % 64;
        if (rest != 0 || is_top(level)) [[likely]]
            return rank + lowest(rest);
        const std::size_t word = from(rank / 64 + 1, level + 1);
        return 64 * word + lowest(levels_[level][word]);
    }

    /// The greatest member below `rank`. There must be one.
    std::size_t before(std::size_t rank, std::size_t level = 0) const {
        std::size_t word = rank / 64;
        std::uint64_t rest = levels_[level][word] & (bit(rank) - 1);
        if (rest == 0 && !is_top(level)) rest = levels_[level][word = before(word, level + 1)];
        return 64 * word + highest(rest);
    }

    /// before(rank), from(rank) or from(rank + 1), for a direction of -1, 0 or 1. The direction is
    /// as good as random, so nothing branches on it while the answer is in the same word.
    std::size_t step(std::size_t rank, std::ptrdiff_t direction) const {
        const std::uint64_t down = direction < 0 ? ~std::uint64_t{0} : 0;
        const std::uint64_t lower = (bit(rank) << (direction > 0)) - 1;
        const std::uint64_t side = levels_[0][rank / 64] & ~(lower ^ down);
        if (side == 0) [[unlikely]]
            return direction < 0 ? before(rank) : from(rank + (direction > 0));
        return rank / 64 * 64 + highest(side & ((0 - side) | down));
    }

private:
    /// The top level always has the answer. Saying so shows the compiler that the recursion ends.
    bool is_top(std::size_t level) const { return level + 1 == levels_.size(); }

    static std::uint64_t bit(std::size_t rank) { return std::uint64_t{1} << rank % 64; }
    static std::size_t lowest(std::uint64_t word) { return std::countr_zero(word); }
    static std::size_t highest(std::uint64_t word) { return 63 ^ std::countl_zero(word); }

    std::array<std::vector<std::uint64_t>, 6> levels_;
};

}  // namespace ogive::detail
