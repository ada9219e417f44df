#include "arrays.hpp"
#include "bindings.hpp"
#include "text/json_rows.hpp"

namespace ogive::bindings {
namespace {

// Python knows the members of the enumerations by their numbers.
py::dict read_json(const py::bytes& bytes, std::uint8_t place, const py::list& paths,
                   const py::list& filters, const py::bytes& comment, bool skip_bad_lines,
                   std::size_t longest) {
    const auto texts_of = [](py::handle list) {
        std::vector<std::string> texts;
        for (const py::handle text : list) texts.push_back(text.cast<std::string>());
        return texts;
    };
    json::Request request{texts_of(paths), {}, comment, skip_bad_lines, longest};
    for (const py::handle item : filters) {
        const auto [field, texts, equal] = item.cast<std::tuple<std::size_t, py::list, bool>>();
        request.filters.push_back({field, texts_of(texts), equal});
    }
    const std::string_view text = bytes;
    json::Rows rows;
    without_gil([&] { rows = json::read_rows(text, json::Place{place}, request); });
    py::list columns;
    for (const json::Column& column : rows.columns) {
        columns.append(py::make_tuple(py::bytes(column.text), array_of(column.offsets),
                                      array_of(column.kinds), column.present));
    }
    using namespace py::literals;
    return py::dict(
        "columns"_a = columns, "starts"_a = array_of(rows.starts), "records"_a = rows.records,
        "filtered"_a = rows.filtered, "lacking"_a = rows.lacking, "nonfinite"_a = rows.nonfinite,
        "comments"_a = array_of(rows.comments), "bad"_a = array_of(rows.bad), "used"_a = rows.used,
        "line_breaks"_a = rows.line_breaks, "place"_a = static_cast<int>(rows.place),
        "fault"_a = static_cast<int>(rows.fault), "fault_at"_a = rows.fault_at);
}

}  // namespace

void bind_json(py::module_& module) {
    module.def("read_json", read_json);
    module.attr("JSON_DEPTH") = json::kMostDepth;
}

}  // namespace ogive::bindings
