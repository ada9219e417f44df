// Finding the values of chosen ranks in one row, by the quickest of three ways.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "common/workers.hpp"
#include "exact/rows.hpp"
#include "exact/scratch.hpp"

namespace ogive::detail {

/// Values are read in blocks of this many, which stay in the first-level cache.
inline constexpr std::size_t kReadBlock = 1024;

/// A worker's task is about this many values.
inline constexpr std::size_t kTaskSize = 64 * kReadBlock;

/// The increasing ranks wanted among n values that are not NaN, n >= 1. All are below n.
using RankPlan = std::function<std::span<const std::size_t>(std::size_t n)>;

/// A short row is copied. A long one is first sampled, and then only the values near the ranks are:
/// in one pass between two sample values if the ranks lie together, else in two by a histogram. A
/// sample that misleads costs the copy after all, never the answer.
template <class T>
class RowSelector {
public:
    RowSelector(const Rows<T>& rows, RankPlan plan) : rows_(rows), plan_(std::move(plan)) {}

    /// Returns the number n of values that are not NaN. Unless that is 0, found()[i] is then the
    /// value of rank plan(n)[i].
    std::size_t select(std::size_t row, const Workers& workers);

    std::span<const T> found() const { return found_; }

private:
    using Count = std::optional<std::size_t>;

    std::size_t by_copy(const Interrupt& interrupt);
    Count by_bracket(T low, T high, const Workers& workers);
    Count by_histogram(std::span<T> sample, const Workers& workers);
    std::span<T> draw_sample(std::size_t size);
    void pick(std::span<T> values, std::span<const std::size_t> ranks, T* to,
              const Interrupt& interrupt);

    /// Calls visit(worker, values, n) for each block of the row.
    template <class Visit>
    void scan(const Workers& workers, Visit visit) const;

    const Rows<T>& rows_;
    RankPlan plan_;
    std::size_t row_ = 0;
    Scratch<T> scratch_;
    std::vector<T> found_;
};

}  // namespace ogive::detail
