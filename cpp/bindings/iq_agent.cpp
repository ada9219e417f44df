#include "ogive/iq_agent.hpp"

#include "bindings.hpp"
#include "ogive/stencil.hpp"
#include "stream.hpp"

namespace ogive::bindings {

template <>
std::size_t stride_of(const IQAgent&) {
    return 65536;
}

namespace {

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
        .def("expected_shortfall",
             [](const Distribution& self, const py::array& p) {
                 return map_array(p, Distribution::Shortfall(self));
             })
        .def("interval_end", py::vectorize(&Distribution::interval_end));
}

void bind_stencil(py::module_& module) {
    py::class_<Stencil>(module, "Stencil")
        .def(py::init([](const Stream<IQAgent>& agent) { return Stencil(agent.copy()); }))
        .def_property_readonly("slots", &Stencil::slots)
        .def("count", [](const Stencil& self, py::handle value_array, std::size_t wanted,
                         py::array count_array) {
            const auto values = span_of<double>(value_array);
            const auto counted = writable_span_of<std::int32_t>(count_array);
            std::vector<double> kept;
            without_gil_if(values.size() >= kWorthReleasing,
                           [&] { kept = self.count(values, wanted, counted); });
            return array_of(kept);
        });
}

}  // namespace

void bind_iq_agent(py::module_& module) {
    using Self = Stream<IQAgent>;
    bind_distribution(module);
    auto agent = bind_stream<IQAgent>(module, "IQAgent");
    agent.attr("MIN_SIZE") = IQAgent::kMinSize;
    agent.attr("MAX_SIZE") = IQAgent::kMaxSize;
    agent
        .def(py::init([](std::size_t size, bool omit_nan) {
            return make_stream(IQAgent(size, nan_policy_of(omit_nan)));
        }))
        .def_property_readonly(
            "size", [](const Self& self) { return self.read(std::mem_fn(&IQAgent::size)); })
        .def("default_quantile",  // the commonest query, in one call
             [](const Self& self, const py::array& p) {
                 const auto law = distribution_of(self);
                 const auto method =
                     law->weighted() ? QuantileMethod::inverted_cdf : QuantileMethod::linear;
                 return map_array(p, [&](double x) { return law->quantile(x, method); });
             })
        .def("add_counted",
             [](Self& self, py::handle count_array, py::handle kept_array) {
                 const auto counted = span_of<std::int32_t>(count_array);
                 const auto kept = span_of<double>(kept_array);
                 self.change([&](IQAgent& summary) { summary.add_counted(counted, kept); });
             })
        .def("revise",
             [](Self& self, std::size_t size) {
                 self.change([&](IQAgent& summary) { without_gil([&] { summary.revise(size); }); });
             })
        .def("memory", [](const Self& self) { return self.read(std::mem_fn(&IQAgent::memory)); })
        .def("distribution", &distribution_of<IQAgent>);
    bind_stencil(module);
}

}  // namespace ogive::bindings
