#include "ogive/classic_iq_agent.hpp"

#include "bindings.hpp"
#include "stream.hpp"

namespace ogive::bindings {

// Each full buffer costs a pass over the grid.
template <>
std::size_t stride_of(const ClassicIQAgent& agent) {
    const std::size_t buffers = 262144 / agent.grid_size() + 1;
    return std::min<std::size_t>(65536,
                                 buffers * std::min<std::size_t>(agent.buffer_size(), 65536));
}

void bind_classic_iq_agent(py::module_& module) {
    using Self = Stream<ClassicIQAgent>;
    py::class_<GridCdf, std::shared_ptr<GridCdf>>(module, "GridCdf")
        .def_property_readonly("min", &GridCdf::min)
        .def_property_readonly("max", &GridCdf::max)
        .def("quantile",
             [](const GridCdf& self, const py::array& p) {
                 return map_array(p, [&](double x) { return self.quantile(x); });
             })
        .def("cdf", [](const GridCdf& self, const py::array& x) {
            return map_array(x, [&](double value) { return self.cdf(value); });
        });

    auto agent = bind_stream<ClassicIQAgent>(module, "ClassicIQAgent");
    agent.attr("MAX_BUFFER_SIZE") = ClassicIQAgent::kMaxBufferSize;
    agent
        .def(py::init(
            [](py::handle probabilities, std::size_t buffer_size, bool logit, bool omit_nan) {
                std::vector<double> grid = ClassicIQAgent::default_probabilities();
                if (!probabilities.is_none()) {
                    const auto given = span_of<double>(probabilities);
                    grid.assign(given.begin(), given.end());
                }
                const auto interpolation = logit ? Interpolation::logit : Interpolation::linear;
                return make_stream(
                    ClassicIQAgent(grid, buffer_size, interpolation, nan_policy_of(omit_nan)));
            }))
        .def("flush",
             [](Self& self) {
                 self.change([](ClassicIQAgent& value) { without_gil([&] { value.flush(); }); });
             })
        .def_property_readonly(
            "buffer_size",
            [](const Self& self) { return self.read(std::mem_fn(&ClassicIQAgent::buffer_size)); })
        .def("distribution", &distribution_of<ClassicIQAgent>);
}

}  // namespace ogive::bindings
