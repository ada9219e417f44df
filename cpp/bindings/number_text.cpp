#include "text/number_text.hpp"

#include "arrays.hpp"
#include "bindings.hpp"

namespace ogive::bindings {

void bind_number_text(py::module_& module) {
    module.def("line_offsets", [](const py::bytes& text) { return array_of(line_offsets(text)); });
    module.def("parse_numbers",
               [](const py::bytes& bytes, py::handle offset_array, std::string_view decimal) {
                   const std::string_view text = bytes;
                   const auto offsets = span_of<std::int32_t>(offset_array);
                   py::array_t<double> values(std::max<py::ssize_t>(std::ssize(offsets) - 1, 0));
                   double* out = values.mutable_data();
                   std::vector<std::int64_t> odd;
                   without_gil([&] {
                       odd = parse_numbers(text, offsets, decimal.empty() ? 0 : decimal[0], out);
                   });
                   return py::make_tuple(values, array_of(odd));
               });
}

}  // namespace ogive::bindings
