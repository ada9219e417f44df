#include "ogive/iq_agent.hpp"
#include "bindings.hpp"
#include "queries.hpp"

namespace ogive::bindings {

void bind_iq_agent(py::module_& module) {
    using Self = Stream<IQAgent>;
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
        .def("compact",
             [](const Self& self, std::size_t max_bytes) {
                 IQAgent small = self.copy();
                 without_gil([&] { small = small.compact(max_bytes); });
                 return make_stream(std::move(small));
             })
        .def("memory", [](const Self& self) { return self.read(std::mem_fn(&IQAgent::memory)); })
        .def("intervals", intervals_of<IQAgent>)
        .def("distribution", &distribution_of<IQAgent>);
}

}  // namespace ogive::bindings
