#include <cmath>

#include "arrays.hpp"
#include "bindings.hpp"
#include "text/durations.hpp"
#include "text/rows.hpp"

namespace ogive::bindings {
namespace {

/// For fewer cells, handing the GIL over costs more than the work.
constexpr std::size_t kManyCells = 1000;

char character(py::handle text) {
    const auto bytes = text.cast<std::string>();
    if (bytes.size() > 1) throw py::value_error("expected one ASCII character, or none");
    return bytes.empty() ? '\0' : bytes[0];
}

Dialect dialect_of(const py::object& dialect) {
    return {character(dialect.attr("delimiter")), dialect.attr("runs").cast<bool>(),
            dialect.attr("quotes").cast<bool>(), character(dialect.attr("comment")),
            static_cast<Comments>(dialect.attr("comments").cast<int>())};
}

py::tuple tuple_of(const Cells& cells) {
    return py::make_tuple(py::bytes(cells.text()), array_of(cells.offsets));
}

py::list sample(const py::bytes& text, const py::object& dialect, std::size_t most) {
    py::list rows;
    for (const WholeRow& row : first_rows(text, dialect_of(dialect), most)) {
        py::list cells;
        for (const std::string& cell : row.cells) cells.append(py::bytes(cell));
        rows.append(py::make_tuple(row.line, row.end_line, cells));
    }
    return rows;
}

py::tuple split(const py::bytes& bytes, const py::object& given, std::size_t width,
                const py::list& positions, std::size_t most_left) {
    const std::string_view text = bytes;
    const Dialect dialect = dialect_of(given);
    std::vector<std::size_t> wanted;
    for (const py::handle j : positions) wanted.push_back(j.cast<std::size_t>());
    SplitRows rows;
    without_gil([&] { rows = split_rows(text, dialect, width, wanted, most_left); });
    py::list columns;
    for (const Cells& cells : rows.columns) columns.append(tuple_of(cells));
    std::vector<std::int32_t> bad;
    for (const BadLine& line : rows.bad) bad.push_back(line.line);
    return py::make_tuple(columns, array_of(rows.lines), array_of(bad),
                          rows.bad.empty() ? 0 : rows.bad[0].cells, array_of(rows.comments),
                          rows.first_marked, rows.first_spanning, rows.used, rows.used_lines);
}

py::tuple take(const py::bytes& bytes, py::handle offset_array, py::handle chosen_array,
               const py::bytes& ending) {
    const std::string_view text = bytes, end = ending;
    const auto offsets = span_of<std::int32_t>(offset_array);
    const auto chosen = span_of<std::int64_t>(chosen_array);
    Cells cells;
    without_gil_if(chosen.size() > kManyCells,
                   [&] { cells = take_cells(text, offsets, chosen, end); });
    return tuple_of(cells);
}

/// Nanoseconds, or NaN for what is no duration, and the unit of the first that is one.
py::tuple durations(const py::bytes& bytes, py::handle offset_array, const py::str& mark) {
    const std::string_view text = bytes;
    const auto offsets = span_of<std::int32_t>(offset_array);
    const char decimal = character(mark);
    std::vector<double> values;
    std::string_view unit;
    without_gil_if(offsets.size() > kManyCells, [&] {
        for (std::size_t i = 0; i + 1 < offsets.size(); ++i) {
            const auto from = static_cast<std::size_t>(offsets[i]);
            const auto to = static_cast<std::size_t>(offsets[i + 1]);
            if (from > to || to > text.size()) throw py::value_error("an offset is impossible");
            const auto found = parse_duration(text.substr(from, to - from), decimal);
            values.push_back(found ? found->nanoseconds : NAN);
            if (found && unit.empty()) unit = found->unit;
        }
    });
    return py::make_tuple(array_of(values), std::string(unit));
}

}  // namespace

void bind_rows(py::module_& module) {
    module.def("count_lines", [](const py::bytes& text) { return count_lines(text); });
    module.def("first_rows", sample);
    module.def("split_rows", split);
    module.def("take_cells", take);
    module.def("parse_durations", durations);
}

}  // namespace ogive::bindings
