#include "streams/iq/knot_counter.hpp"
#include "bindings.hpp"
#include "queries.hpp"

namespace ogive::bindings {

void bind_knot_counter(py::module_& module) {
    py::class_<KnotCounter>(module, "KnotCounter")
        .def(py::init([](const Stream<IQAgent>& agent) { return KnotCounter(agent.copy()); }))
        .def_property_readonly("slots", &KnotCounter::slots)
        .def("count", [](const KnotCounter& self, py::handle value_array, std::size_t wanted,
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
