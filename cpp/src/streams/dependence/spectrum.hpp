// Judging the variance of a stream's mean from the sums of its batches.
//
// The batches' deviations are projected on the slowest cosines that fit the run. If dependence is
// short beside a cosine's period, each squared projection estimates the variance, independently of
// the others (Lazarus, Lewis, Stock and Watson 2018). That is the method of batch means with smooth
// weights in place of steps: it takes batches of unequal length, and has less bias for as many
// degrees of freedom. Dependence that lasts longer shows as more power in the slowest cosines.
#pragma once

#include <span>
#include <vector>

namespace ogive::detail {

/// What the batches say of one quantity.
struct Reading {
    double inflation = 1;  // the variance of its mean, over that for i.i.d. values
    double freedom = 0;    // the degrees of freedom of that estimate
    double skewness = 0;   // of its mean
    bool lingers = false;  // whether neighbouring batches still correlate

    // The chances that i.i.d. values would vary so much, and that a steady stream would wander so.
    double chance_if_independent = 1;
    double chance_if_steady = 1;
};

class Spectrum {
public:
    /// The number of values in each batch.
    explicit Spectrum(std::span<const double> lengths);

    /// Whether there are batches enough to read anything.
    bool readable() const { return n_cosines_ > 0; }

    /// Each batch's sum of deviations from the mean of all, in standard deviations of one value.
    /// `events` is about how many values make up the variance.
    Reading read(std::span<const double> deviations, double events) const;

    /// Only that field of the reading, at a small part of the cost.
    double chance_if_independent(std::span<const double> deviations, double events) const;

private:
    std::size_t n_batches_;
    std::size_t n_cosines_ = 0;
    double even_batches_ = 0;      // the number of equal batches that would tell as much
    double total_ = 0;             // of the lengths
    std::vector<double> cosines_;  // by batch, then frequency; scaled to give unit variance
};

}  // namespace ogive::detail
