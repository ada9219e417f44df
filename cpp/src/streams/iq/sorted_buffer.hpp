// The buffered values, as a revision reads them.
#pragma once

#include "common/weights.hpp"
#include "kernels/elementwise.hpp"
#include "ogive/detail/knots.hpp"

namespace ogive::detail {

/// Sorted values with their cumulative weights.
template <bool Weighted>
class SortedBuffer {
public:
    SortedBuffer(std::span<const double> values, std::span<const double> weights)
        : values_(values) {
        if (!Weighted) return;
        cumulative_.reserve(weights.size() + 1);
        cumulative_.push_back(0);
        cumulative_.insert(cumulative_.end(), weights.begin(), weights.end());
        cumulate_weights(cumulative_);
    }

    std::size_t size() const { return values_.size(); }
    std::span<const double> values() const { return values_; }
    double operator[](std::size_t i) const { return values_[i]; }

    double weight_before(std::size_t i) const {
        return Weighted ? cumulative_[i] : static_cast<double>(static_cast<std::int64_t>(i));
    }
    double weight_of(std::size_t first, std::size_t last) const {
        return weight_before(last) - weight_before(first);
    }

    /// The ranks of the equal values in [first, last), or of one that would go there.
    Knot ranks_of(std::size_t first, std::size_t last) const {
        return certain(weight_before(first), weight_before(last));
    }

    /// The first index from `from` on whose value is not `value`.
    std::size_t run_end(std::size_t from, double value) const {
        return gallop(from, [=](double x) { return x == value; });
    }

    /// The first index from `from` on whose value is that at i.
    std::size_t run_start(std::size_t from, std::size_t i) const {
        if (i == from || values_[i - 1] != values_[i]) return i;
        return gallop(from, [value = values_[i]](double x) { return x < value; });
    }

    std::size_t distinct() const {
        return kernels::widely([values = values_] {
            std::size_t number = !values.empty();
            for (std::size_t i = 1; i < values.size(); ++i) number += values[i] != values[i - 1];
            return number;
        });
    }

private:
    template <class Predicate>
    std::size_t gallop(std::size_t from, Predicate before) const {
        if (from == size() || !before(values_[from])) return from;
        std::size_t step = 8;
        for (; from + step < size() && before(values_[from + step]); step *= 2) from += step;
        for (step /= 2; step > 0; step /= 2) {
            const std::size_t probe = std::min(from + step, size() - 1);
            from = before(values_[probe]) ? probe : from;
        }
        return from + 1;
    }

    std::span<const double> values_;
    std::vector<double> cumulative_;  // empty without weights
};

}  // namespace ogive::detail
