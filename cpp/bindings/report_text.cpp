// The numbers of the command's reports, as a str for each row of an array.
#include "text/report_text.hpp"
#include "arrays.hpp"
#include "bindings.hpp"

namespace ogive::bindings {
namespace {

std::vector<std::string> strings_of(const py::list& texts) {
    std::vector<std::string> strings;
    for (const py::handle text : texts) strings.push_back(text.cast<std::string>());
    return strings;
}

/// Gives the function from i to row i of n, each of this length.
auto rows_of(const py::array& array, std::size_t n, std::size_t length) {
    const auto all = span_of<double>(array);
    if (all.size() != n * length) throw py::value_error("the numbers do not fit their texts");
    return [=](std::size_t i) { return all.subspan(i * length, length); };
}

template <class Write>
py::list texts_of(std::size_t n, Write write) {
    py::list texts(n);
    std::string text;
    for (std::size_t i = 0; i < n; ++i, text.clear()) {
        write(i, text);
        texts[i] = py::str(text);
    }
    return texts;
}

py::list number_rows(const py::array& numbers, const py::list& piece_list,
                     const std::string& not_finite) {
    const auto pieces = strings_of(piece_list);
    if (pieces.empty()) throw py::value_error("the numbers do not fit their texts");
    const std::size_t n = py::len(numbers);
    const auto row = rows_of(numbers, n, pieces.size() - 1);
    return texts_of(n, [&](std::size_t i, std::string& text) {
        detail::write_row(row(i), pieces, not_finite, text);
    });
}

py::list number_tables(const py::array& totals, const py::list& labels, const py::array& p_array,
                       const py::array& numbers, const py::list& headings, std::size_t n_sizes) {
    const auto p = span_of<double>(p_array);
    const std::size_t n = py::len(numbers);
    const auto totals_at = rows_of(totals, n, labels.size());
    const auto numbers_at = rows_of(numbers, n, p.size() * headings.size());
    detail::TableWriter writer(strings_of(labels), p, strings_of(headings), n_sizes);
    return texts_of(n, [&](std::size_t i, std::string& text) {
        writer.write(totals_at(i), numbers_at(i), text);
    });
}

}  // namespace

void bind_report_text(py::module_& module) {
    module.def("number_rows", number_rows);
    module.def("number_tables", number_tables);
}

}  // namespace ogive::bindings
