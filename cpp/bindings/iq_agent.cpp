#include "ogive/iq_agent.hpp"

#include <optional>

#include "bindings.hpp"
#include "intervals.hpp"
#include "ogive/window_agent.hpp"
#include "stream.hpp"
#include "streams/iq/stencil.hpp"

namespace ogive::bindings {

template <>
std::size_t stride_of(const IQAgent&) {
    return 65536;
}

template <>
std::size_t stride_of(const WindowAgent&) {
    return 16384;
}

namespace {

/// The commonest query, in one call.
template <class T>
py::array_t<double> default_quantile(const Stream<T>& self, const py::array& p) {
    const auto law = distribution_of(self);
    const auto method = law->weighted() ? QuantileMethod::inverted_cdf : QuantileMethod::linear;
    return map_array(p, [&](double x) { return law->quantile(x, method); });
}

/// Gives the count, and the table of the intervals.
template <class T>
py::tuple intervals_of(const Stream<T>& self, const py::array& p, const Options& options,
                       bool widened) {
    std::optional<detail::QuantileIntervals> at;
    self.read([&](const T& summary) {
        without_gil([&] { at = summary.intervals(options_of(options)); });
    });
    const auto given = span_of<double>(p);
    return py::make_tuple(at->count(), table_of(given.size(), [&](std::size_t i) {
                              return (*at)(given[i], widened);
                          }));
}

void bind_window(py::module_& module) {
    using Self = Stream<WindowAgent>;
    const auto getter = [](auto member) {
        return [=](const Self& self) { return self.read(std::mem_fn(member)); };
    };
    auto window = bind_stream<WindowAgent>(module, "WindowAgent");
    window.attr("MAX_PANES") = WindowAgent::kMaxPanes;
    window
        .def(
            py::init([](double length, std::size_t panes, std::size_t size, bool omit, bool dated) {
                using Clock = WindowAgent::Clock;
                return make_stream(WindowAgent(length, panes, size, nan_policy_of(omit),
                                               dated ? Clock::nanoseconds : Clock::undecided));
            }))
        .def_property_readonly("length", getter(&WindowAgent::length))
        .def_property_readonly("panes", getter(&WindowAgent::panes))
        .def_property_readonly("size", getter(&WindowAgent::size))
        .def_property_readonly("n_late", getter(&WindowAgent::n_late))
        .def_property_readonly("dated",
                               [=](const Self& self) {
                                   return getter(&WindowAgent::clock)(self) ==
                                          WindowAgent::Clock::nanoseconds;
                               })
        .def("add_block", &Self::add_block)
        .def("advance",
             [](Self& self, double pane) {
                 self.change([=](WindowAgent& summary) { summary.advance(pane); });
             })
        .def("default_quantile", default_quantile<WindowAgent>)
        .def("intervals", intervals_of<WindowAgent>)
        .def("distribution", &distribution_of<WindowAgent>);
}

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
        .def("default_quantile", default_quantile<IQAgent>)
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
        .def("intervals", intervals_of<IQAgent>)
        .def("distribution", &distribution_of<IQAgent>);
    bind_stencil(module);
    bind_window(module);
}

}  // namespace ogive::bindings
