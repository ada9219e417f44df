#include "json.hpp"

#include "arrays.hpp"
#include "streams/group/key_table.hpp"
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
    return py::dict("columns"_a = columns, "starts"_a = array_of(rows.starts),
                    "records"_a = rows.records, "filtered"_a = rows.filtered,
                    "lacking"_a = rows.lacking, "nonfinite"_a = rows.nonfinite,
                    "comments"_a = rows.comments, "bad"_a = rows.bad,
                    "first_bad"_a = rows.first_bad, "used"_a = rows.used,
                    "line_breaks"_a = rows.line_breaks, "place"_a = static_cast<int>(rows.place),
                    "fault"_a = static_cast<int>(rows.fault), "fault_at"_a = rows.fault_at);
}

py::tuple number_cells(detail::KeyTable& table, const py::bytes& bytes, py::handle offset_array) {
    const std::string_view text = bytes;
    const auto offsets = span_of<std::int32_t>(offset_array);
    const std::size_t known = table.size();
    std::vector<std::uint32_t> codes;
    for (std::size_t i = 1; i < offsets.size(); ++i) {
        const auto from = static_cast<std::size_t>(offsets[i - 1]);
        codes.push_back(
            table.intern(text.substr(from, static_cast<std::size_t>(offsets[i]) - from)));
    }
    py::list fresh;
    for (std::size_t i = known; i < table.size(); ++i) fresh.append(py::str(table.text(i)));
    return py::make_tuple(array_of(codes), fresh);
}

}  // namespace

void bind_json(py::module_& module) {
    module.def("read_json", read_json);
    module.attr("JSON_DEPTH") = json::kMostDepth;
    py::class_<detail::KeyTable>(module, "CellNumbers")
        .def(py::init<>())
        .def("number", number_cells);
}

}  // namespace ogive::bindings
