// Splitting delimited text into rows and cells. The text is whole lines, each ending in a line
// feed.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ogive {

/// Which of the lines that start with the comment character are comments.
enum class Comments {
    none,
    all,
    unless_error,  // all but a spreadsheet's error, such as #N/A or #DIV/0!
    unless_row,    // those that do not have the table's number of cells
};

struct Dialect {
    char delimiter = ',';  // a line feed makes each line one cell
    bool runs = false;     // runs of spaces and tabs separate the cells, whatever the delimiter
    bool quotes = true;  // a quote at a cell's start hides delimiters and line ends up to the next
    char comment = '#';
    Comments comments = Comments::none;
};

/// A row with every cell. Lines are counted from 0.
struct WholeRow {
    std::int32_t line, end_line;
    std::vector<std::string> cells;
};

/// The first rows that are not blank, of any width, comments too. Quotes that do not pair up are
/// ordinary characters.
std::vector<WholeRow> first_rows(std::string_view text, const Dialect& dialect, std::size_t most);

/// Cells end to end, without their quotes.
struct Cells {
    std::unique_ptr<char[]> bytes;
    std::vector<std::int32_t> offsets;

    std::string_view text() const {
        return {bytes.get(), static_cast<std::size_t>(offsets.back())};
    }
};

/// A line that starts no row of the table, and its number of cells, or 0 if its quotes are at
/// fault.
struct BadLine {
    std::int32_t line, cells;
};

struct SplitRows {
    std::vector<Cells> columns;       // those that were asked for
    std::vector<std::int32_t> lines;  // where each row starts
    std::vector<BadLine> bad;
    std::vector<std::int32_t> comments;
    std::int32_t first_marked = -1;    // the first row that starts with the comment character
    std::int32_t first_spanning = -1;  // the first row with a quoted line break
    std::size_t used = 0;              // bytes; the rest is a row that the next text may complete
    std::int32_t used_lines = 0;
};

/// Splits a table of `width` columns, keeps the `wanted` ones, and skips blank rows unless each
/// line is a cell. A last row whose quote is open is left unused if it has fewer than `most_left`
/// bytes. Throws std::invalid_argument for a column beyond the width, or text of 2 GiB.
SplitRows split_rows(std::string_view text, const Dialect& dialect, std::size_t width,
                     std::span<const std::size_t> wanted, std::size_t most_left);

/// The chosen cells of those between neighbouring offsets, each followed by `end`. Throws
/// std::invalid_argument for an impossible offset or choice.
Cells take_cells(std::string_view text, std::span<const std::int32_t> offsets,
                 std::span<const std::int64_t> chosen, std::string_view end);

std::size_t count_lines(std::string_view text);

}  // namespace ogive
