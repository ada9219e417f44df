// The loops of ogive.random.
#include "arrays.hpp"
#include "bindings.hpp"
#include "variates/guide_table.hpp"
#include "variates/lcg.hpp"

namespace ogive::bindings {

void bind_variates(py::module_& module) {
    using Word = std::uint64_t;
    py::class_<AffineMap>(module, "AffineMap")
        .def(py::init<Word, Word, Word>())
        .def("jump",
             [](const AffineMap& self, Word state, std::string_view k) {
                 return self.power({reinterpret_cast<const std::uint8_t*>(k.data()), k.size()})(
                     state);
             })
        .def("iterate", [](const AffineMap& self, Word state, py::ssize_t n) {
            py::array_t<Word> result(n);
            const auto states = writable_span_of<Word>(result);
            in_strides(states.size(), 65536, [&](std::size_t start, std::size_t length) {
                self.iterate(start > 0 ? states[start - 1] : state, states.subspan(start, length));
            });
            return result;
        });
    py::class_<GuideTable>(module, "GuideTable")
        .def(py::init([](py::handle cdf) { return GuideTable(span_of<double>(cdf)); }))
        .def("find", [](const GuideTable& self, py::handle u_array) {
            const auto u = span_of<double>(u_array);
            py::array_t<std::int64_t> result(std::ssize(u));
            std::int64_t* out = result.mutable_data();
            in_strides(u.size(), 16384, [&](std::size_t start, std::size_t length) {
                self.find(u.subspan(start, length), out + start);
            });
            return result;
        });
}

}  // namespace ogive::bindings
