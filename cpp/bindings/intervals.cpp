// The ranks of an interval for a quantile of an array.
#include "intervals.hpp"

#include <optional>

#include "bindings.hpp"
#include "ogive/detail/quantile_interval.hpp"
#include "streams/dependence/share_record.hpp"

namespace ogive::bindings {
namespace {

using detail::ShareRecord;

/// Without probes the values are not read.
py::array_t<double> quantile_ranks(const py::array& array, py::handle probe_array,
                                   const py::array& p, const Options& options) {
    std::optional<ShareRecord> record;
    detail::Trend trend;
    const auto read = [&](auto values) {
        ShareRecord::Probes probes;
        const auto given = span_of<double>(probe_array);
        if (given.size() != probes.size()) throw py::value_error("unequal lengths");
        std::ranges::copy(given, probes.begin());
        interruptible([&](const Interrupt& interrupt) {
            trend.add(values);
            record = ShareRecord::of_array(values, probes, interrupt);
        });
    };
    if (!probe_array.is_none()) {
        holds<float>(array) ? read(span_of<float>(array)) : read(span_of<double>(array));
    }
    const detail::QuantileRanks ranks(static_cast<std::uint64_t>(array.size()),
                                      record ? &*record : nullptr, trend.sorted(),
                                      options_of(options));
    const auto at = span_of<double>(p);
    return table_of(at.size(), [&](std::size_t i) { return ranks(at[i]); });
}

}  // namespace

void bind_intervals(py::module_& module) {
    module.attr("PROBES") = py::array_t<double>(ShareRecord::kProbes, ShareRecord::kAims.data());
    module.def("quantile_ranks", quantile_ranks);
}

}  // namespace ogive::bindings
