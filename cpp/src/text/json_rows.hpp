// JSON text, a piece at a time, as columns of cells: one row for each record.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "text/json_parser.hpp"

namespace ogive::json {

/// Where a piece of text starts.
enum class Place : std::uint8_t {
    lines,    // at a line, each of which holds an object
    objects,  // among objects that follow one another, on any lines
    before_array,
    first_element,
    after_comma,
    after_element,
    after_array,
};

/// Keeps the rows whose cell, without blanks around it, is one of these texts, or else is none.
struct Filter {
    std::size_t field;
    std::vector<std::string> texts;
    bool equal;
};

struct Request {
    std::vector<std::string> paths;  // a row that lacks the first is left out
    std::vector<Filter> filters;
    std::string comment;  // what a line to skip starts with
    bool skip_bad_lines = false;
    std::size_t longest = 0;  // bytes in a line or a record
};

struct Column {
    std::string text;
    std::vector<std::int32_t> offsets{0};
    std::vector<std::uint8_t> kinds;
    std::int64_t present = 0;  // records with this field, whether or not they were kept
};

/// Places in the text are given as offsets.
struct Rows {
    std::vector<Column> columns;
    std::vector<std::int32_t> starts;         // of each row's record
    std::vector<std::int32_t> bad, comments;  // lines that were skipped, counted from 0
    std::int64_t records = 0, filtered = 0, lacking = 0, nonfinite = 0;
    std::size_t used = 0, line_breaks = 0;  // the text that is done with, and the breaks in that
    Place place = Place::lines;             // where the rest starts
    Fault fault = Fault::none;              // what stopped the reading
    std::size_t fault_at = 0;
};

/// Lines must be whole. Elsewhere, a record that the text cuts short is left for the next piece.
/// The text must be below 2 GiB.
Rows read_rows(std::string_view text, Place place, const Request& request);

}  // namespace ogive::json
