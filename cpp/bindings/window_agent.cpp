#include "ogive/window_agent.hpp"
#include "bindings.hpp"
#include "queries.hpp"

namespace ogive::bindings {

void bind_window_agent(py::module_& module) {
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
        .def("add_timed",
             [](Self& self, double value, double pane) {
                 self.change(
                     [=](WindowAgent& summary) { summary.add_to_panes({&value, 1}, {&pane, 1}); });
             })
        .def("advance",
             [](Self& self, double pane) {
                 self.change([=](WindowAgent& summary) { summary.advance_to_pane(pane); });
             })
        .def("default_quantile", default_quantile<WindowAgent>)
        .def("intervals", intervals_of<WindowAgent>)
        .def("distribution", &distribution_of<WindowAgent>);
}

}  // namespace ogive::bindings
