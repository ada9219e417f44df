// The core's small rules, so that the Python layer need not state them again.
#include "arrays.hpp"
#include "bindings.hpp"
#include "common/interpolate.hpp"
#include "common/rank.hpp"
#include "common/weights.hpp"
#include "ogive/nan_policy.hpp"

namespace ogive::bindings {

void bind_rules(py::module_& module) {
    py::register_local_exception_translator([](std::exception_ptr error) {
        try {
            if (error) std::rethrow_exception(error);
        } catch (const NanError&) {
            PyErr_SetString(PyExc_ValueError,
                            "the input holds a NaN (or a masked or null entry); pass "
                            "nan_policy=\"omit\" to leave such values out");
        }
    });
    module.def("admit_nan",
               [](bool omit) { admit_nan(omit ? NanPolicy::omit : NanPolicy::raise); });
    module.def("interpolate", py::vectorize(interpolate));
    module.def("share_of_way", py::vectorize(share_of_way));
    module.def("weighted_target", py::vectorize(weighted_target));
    module.def("snap_rank", py::vectorize(snap_rank));
    module.def("quantile_positions", [](std::uint64_t n, const py::array& p, int method) {
        const auto position = [=](double x) {
            return quantile_position(n, x, QuantileMethod{method});
        };
        const auto index =
            map_array(p, [&](double x) { return static_cast<double>(position(x).index); });
        return py::make_tuple(py::array_t<std::int64_t>(index),
                              map_array(p, [&](double x) { return position(x).share; }));
    });
    module.def("cumulate_weights", [](py::handle weights) {
        const auto given = span_of<double>(weights);
        py::array_t<double> sums(std::ssize(given), given.data());
        cumulate_weights({sums.mutable_data(), given.size()});
        return sums;
    });
    module.def("all_within", [](py::handle values, double low, double high) {
        return std::ranges::all_of(span_of<double>(values),
                                   [=](double x) { return x >= low && x <= high; });
    });
}

}  // namespace ogive::bindings
