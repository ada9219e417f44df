// ogive._core. It is private: python/ogive owns the signatures, checks and docstrings.
#include "arrays.hpp"
#include "bindings.hpp"
#include "ogive/bytes.hpp"
#include "ogive/cpu.hpp"

PYBIND11_MODULE(_core, module) {
    using namespace ogive;
    module.attr("CPU_LEVEL") = cpu_level();
    module.attr("HEADER_SIZE") = detail::kHeaderSize;
    module.def("stored_length", &detail::stored_length);
    module.def("all_within", [](pybind11::handle values, double low, double high) {
        return std::ranges::all_of(bindings::span_of<double>(values),
                                   [=](double x) { return x >= low && x <= high; });
    });
    bindings::bind_inlet(module);
    bindings::bind_iq_agent(module);
    bindings::bind_classic_iq_agent(module);
}
