// Fitting the kernels' map from values to buckets to a distribution.
#pragma once

#include "kernels/kernels.hpp"
#include "ogive/detail/summary.hpp"

namespace ogive::detail {

/// A map that spreads the summary's knots over at most about `buckets` buckets. Needs a knot.
kernels::BucketMap fit_bucket_map(const Summary& summary, std::size_t buckets);

inline std::size_t bucket_count(const kernels::BucketMap& map) {
    return (static_cast<std::size_t>(map.high - map.low) >> map.shift) + 1;
}

}  // namespace ogive::detail
