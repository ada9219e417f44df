// Exact quantiles and order statistics of values in memory, with the bits that Python gives.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ogive/nan_policy.hpp"
#include "ogive/quantile_method.hpp"

namespace ogive {

/// Exact, in linear time on average and O(n log n) at worst. The values are only read. Throws
/// std::invalid_argument if there are none, or unless 0 <= p <= 1.
double quantile(std::span<const double> values, double p,
                QuantileMethod method = QuantileMethod::linear,
                NanPolicy nan_policy = NanPolicy::raise);
double quantile(std::span<const float> values, double p,
                QuantileMethod method = QuantileMethod::linear,
                NanPolicy nan_policy = NanPolicy::raise);

/// The same for several probabilities, in far less than so many times the time.
std::vector<double> quantiles(std::span<const double> values, std::span<const double> p,
                              QuantileMethod method = QuantileMethod::linear,
                              NanPolicy nan_policy = NanPolicy::raise);
std::vector<double> quantiles(std::span<const float> values, std::span<const double> p,
                              QuantileMethod method = QuantileMethod::linear,
                              NanPolicy nan_policy = NanPolicy::raise);

/// The value that sorting would put at index k; a negative k counts from the end. The values are
/// only read. Throws std::invalid_argument if there is no such index.
double select(std::span<const double> values, std::int64_t k,
              NanPolicy nan_policy = NanPolicy::raise);
float select(std::span<const float> values, std::int64_t k,
             NanPolicy nan_policy = NanPolicy::raise);

}  // namespace ogive
