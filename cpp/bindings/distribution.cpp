#include "ogive/distribution.hpp"
#include "arrays.hpp"
#include "bindings.hpp"

namespace ogive::bindings {

void bind_distribution(py::module_& module) {
    py::class_<Distribution, std::shared_ptr<Distribution>>(module, "Distribution")
        .def_property_readonly("count", &Distribution::count)
        .def_property_readonly("total_weight", &Distribution::total_weight)
        .def_property_readonly("weighted", &Distribution::weighted)
        .def_property_readonly("min", &Distribution::min)
        .def_property_readonly("max", &Distribution::max)
        .def("quantile",
             [](const Distribution& self, const py::array& p, int method) {
                 return map_array(
                     p, [&](double x) { return self.quantile(x, QuantileMethod{method}); });
             })
        .def("bound",
             [](const Distribution& self, const py::array& p, int method, bool upper) {
                 return map_array(
                     p, [&](double x) { return self.bound(x, QuantileMethod{method}, upper); });
             })
        .def("cdf",
             [](const Distribution& self, const py::array& x) {
                 return map_array(x, [&](double value) { return self.cdf(value); });
             })
        .def("expected_shortfall", [](const Distribution& self, const py::array& p) {
            return map_array(p, Distribution::Shortfall(self));
        });
}

}  // namespace ogive::bindings
