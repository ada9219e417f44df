#include "ogive/heap_select.hpp"

#include "bindings.hpp"
#include "stream.hpp"

namespace ogive::bindings {

template <>
std::size_t stride_of(const HeapSelect&) {
    return 1 << 20;
}

namespace {

using Self = Stream<HeapSelect>;

std::shared_ptr<const std::vector<double>> ranking_of(const Self& self) {
    return self.read([](const HeapSelect& heap) {
        without_gil_if(!heap.has_ranking() && heap.m() >= kWorthReleasing, [&] { heap.ranking(); });
        return heap.ranking();
    });
}

}  // namespace

void bind_heap_select(py::module_& module) {
    auto heap = bind_stream<HeapSelect>(module, "HeapSelect");
    heap.attr("MAX_SIZE") = HeapSelect::kMaxSize;
    heap.def(py::init([](std::size_t m, bool largest, bool omit_nan) {
            return make_stream(HeapSelect(m, largest, nan_policy_of(omit_nan)));
        }))
        .def_property_readonly(
            "m", [](const Self& self) { return self.read(std::mem_fn(&HeapSelect::m)); })
        .def_property_readonly(
            "largest",
            [](const Self& self) { return self.read(std::mem_fn(&HeapSelect::largest)); })
        .def("report", [](const Self& self, std::size_t k) { return ranking_of(self)->at(k); })
        .def("values", [](const Self& self) { return array_of(*ranking_of(self)); });
}

}  // namespace ogive::bindings
