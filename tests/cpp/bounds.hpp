// The check that a distribution's bounds hold the exact quantiles and its own estimates.
#pragma once

#include "check.hpp"
#include "common/rank.hpp"
#include "data.hpp"
#include "ogive/distribution.hpp"

inline constexpr auto kType1 = ogive::QuantileMethod::inverted_cdf;

inline void check_bounds(const ogive::Distribution& distribution,
                         const std::vector<double>& values) {
    const auto ordered = sorted(values);
    CHECK(distribution.count() == ordered.size());
    for (int i = 0; i <= 200; ++i) {
        const double p = i / 200.0;
        const double exact = ordered[ogive::quantile_position(ordered.size(), p, kType1).index];
        const double low = distribution.bound(p, kType1, false),
                     high = distribution.bound(p, kType1, true);
        CHECK(low <= exact && exact <= high);
        CHECK(low <= distribution.quantile(p, kType1) && distribution.quantile(p, kType1) <= high);
    }
}
