#include "streams/iq/stencil.hpp"
#include "bindings.hpp"
#include "queries.hpp"

namespace ogive::bindings {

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

}  // namespace ogive::bindings
