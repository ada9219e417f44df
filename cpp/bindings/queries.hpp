// The queries that IQAgent and WindowAgent share.
#pragma once

#include <optional>

#include "intervals.hpp"
#include "ogive/window_agent.hpp"
#include "stream.hpp"

namespace ogive::bindings {

template <>
inline std::size_t stride_of(const IQAgent&) {
    return 65536;
}

template <>
inline std::size_t stride_of(const WindowAgent&) {
    return 16384;
}

/// The commonest query, in one call.
template <class T>
py::array_t<double> default_quantile(const Stream<T>& self, const py::array& p) {
    const auto distribution = distribution_of(self);
    const auto method = distribution->default_method();
    return map_array(p, [&](double x) { return distribution->quantile(x, method); });
}

enum class Subject { quantile, shortfall, cdf };

/// Gives the count, and the table of the intervals.
template <class T>
py::tuple intervals_of(const Stream<T>& self, const py::array& p, const Options& options,
                       bool widened, int subject) {
    std::optional<detail::QuantileIntervals> at;
    self.read([&](const T& summary) {
        without_gil([&] { at = summary.intervals(options_of(options)); });
    });
    const auto given = span_of<double>(p);
    return py::make_tuple(at->count(), table_of(given.size(), [&](std::size_t i) {
                              switch (Subject{subject}) {
                                  case Subject::shortfall: return at->shortfall(given[i], widened);
                                  case Subject::cdf: return at->cdf(given[i]);
                                  default: return (*at)(given[i], widened);
                              }
                          }));
}

}  // namespace ogive::bindings
