// What it costs to leave a cell without a knot inside.
#pragma once

#include <bit>

#include "streams/iq/cell.hpp"

namespace ogive::detail {

/// The cost above which a knot is likely to survive the next prune.
inline float threshold_of(const Summary& summary) {
    return static_cast<float>(std::clamp(summary.threshold, 1.0, 1e30));
}

/// A cell costs the error of interpolating across it, against the standard error of the quantile
/// there, plus charges for its weight and its certain width. A cell of fair weight and no error
/// costs 1. Weights are given as shares of the total.
class CostModel {
public:
    struct Rates {
        float per_error;
        float per_mass;
    };

    CostModel(const Summary& summary, std::size_t size)
        : CostModel(summary.total(), summary.count, size, summary.uncertainty) {}

    CostModel(double total, std::uint64_t count, std::size_t size, double uncertainty)
        : per_weight_(1 / std::max(total, 1e-300)) {
        const auto knots = static_cast<float>(size);
        per_error_ = std::sqrt(static_cast<float>(count) * knots / 1000) / kErrorOfFairCell;
        if (uncertainty > 0) per_error_ *= kMergedErrorFactor;
        per_mass_ = knots / 7.4f;
        per_depth_ = static_cast<float>(count) / kTailDepth;
        per_tail_mass_ = kTailDensity * static_cast<float>(count) * std::min(knots / 1000, 1.0f);
        per_width_ = 1 / std::max(kWidthLimit / knots, kLimitPerUncertainty * share(uncertainty) +
                                                           kLimitBeyondUncertainty / knots);
    }

    float share(double weight) const { return static_cast<float>(weight * per_weight_); }

    /// With variance p(1 - p), a standard error goes as its power 1/2, and a fair cell's weight as
    /// its power 3/4, whose reciprocal integrates to 7.4. A float's bits are close to its
    /// logarithm, which gives both powers to 6%, in a few cycles and with the same bits on every
    /// machine.
    Rates at(float variance) const {
        constexpr std::int32_t one = 0x3f7a3bea;  // the bits of 1, less the mean error
        const std::int32_t log = std::bit_cast<std::int32_t>(std::abs(variance) + 1e-16f) - one;
        const float depth = variance * per_depth_;
        return {per_error_ * std::bit_cast<float>(one - (log >> 1)),
                per_mass_ * std::bit_cast<float>(one - 3 * (log >> 2)) +
                    per_tail_mass_ / (1 + depth * depth)};
    }
    Rates at_rank(double rank) const { return at(variance_at(rank * per_weight_)); }

    /// Only a width's growth is charged, since no choice of knots can undo what it already is. The
    /// penalty is steep because small steps, each cheap, would otherwise ratchet the width up.
    float of(Rates rates, float error, float mass, float old_width, float new_width) const {
        const auto penalty = [this](float width) {
            const float ratio = width * per_width_ + 0.01f;  // keeps clear of denormals
            const float square = ratio * ratio;
            return square * square * (square * square);
        };
        return error * rates.per_error + mass * rates.per_mass +
               (penalty(new_width) - penalty(old_width));
    }

private:
    double per_weight_;
    float per_error_;
    float per_mass_;
    float per_width_;
    float per_depth_;
    float per_tail_mass_;
};

}  // namespace ogive::detail
