// Intervals' options and results, as the Python layer passes and reads them.
#pragma once

#include <tuple>

#include "arrays.hpp"
#include "ogive/interval.hpp"

namespace ogive::bindings {

/// The confidence level, the numbers of the alternative and of the dependence, and `simultaneous`.
using Options = std::tuple<double, int, int, std::uint64_t>;

inline IntervalOptions options_of(const Options& given) {
    const auto [level, alternative, dependence, simultaneous] = given;
    return {level, Alternative{alternative}, Dependence{dependence}, simultaneous};
}

/// A row for each field of Estimate, in order, with a column for each of estimate(0..n).
template <class Function>
py::array_t<double> table_of(std::size_t n, Function estimate) {
    constexpr std::size_t fields = 8;
    py::array_t<double> table({fields, n});
    double* out = table.mutable_data();
    in_strides(n, 64, [&](std::size_t start, std::size_t length) {
        for (std::size_t i = start; i < start + length; ++i) {
            const Estimate e = estimate(i);
            const double row[fields] = {e.estimate,
                                        e.low,
                                        e.high,
                                        e.standard_error,
                                        e.effective_sample_size,
                                        static_cast<double>(e.dependent),
                                        static_cast<double>(e.caveat),
                                        e.n_needed};
            for (std::size_t field = 0; field < fields; ++field) out[field * n + i] = row[field];
        }
    });
    return table;
}

}  // namespace ogive::bindings
