// The splitter's quick path must agree with its rules, wherever the text is cut into blocks.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "check.hpp"
#include "text/durations.hpp"
#include "text/rows.hpp"

using namespace ogive;

namespace {

using Table = std::vector<std::pair<std::int32_t, std::vector<std::string>>>;

/// Splits an exact copy, so that a sanitizer sees any read past its end.
SplitRows split_into(Table& table, std::string_view text, const Dialect& dialect, std::size_t width,
                     std::size_t most_left, std::int32_t first_line) {
    const std::vector<char> copy(text.begin(), text.end());
    std::vector<std::size_t> wanted(width);
    std::iota(wanted.begin(), wanted.end(), std::size_t{0});
    SplitRows rows = split_rows({copy.data(), copy.size()}, dialect, width, wanted, most_left);
    CHECK(count_lines(text.substr(0, rows.used)) == static_cast<std::size_t>(rows.used_lines));
    for (std::size_t i = 0; i < rows.lines.size(); ++i) {
        table.push_back({first_line + rows.lines[i], {}});
        for (const auto& [bytes, offsets] : rows.columns) {
            table.back().second.emplace_back(&bytes[0] + offsets[i], &bytes[0] + offsets[i + 1]);
        }
    }
    return rows;
}

void check_table(const std::string& text, const Dialect& dialect) {
    const auto whole = first_rows(text, dialect, SIZE_MAX);
    const std::size_t width = whole.empty() ? 1 : whole[0].cells.size();
    Table quick, cut;
    const SplitRows rows = split_into(quick, text, dialect, width, 0, 0);
    CHECK(rows.used == text.size());
    if (std::any_of(rows.bad.begin(), rows.bad.end(), [](BadLine x) { return x.cells == 0; }))
        return;

    if (dialect.comments == Comments::none) {
        Table slow;
        for (const WholeRow& row : whole) {
            if (row.cells.size() == width) slow.push_back({row.line, row.cells});
        }
        CHECK(quick == slow && rows.bad.size() == whole.size() - slow.size());
    }
    const std::size_t middle = text.find('\n', text.size() / 2) + 1;
    const SplitRows head = split_into(cut, text.substr(0, middle), dialect, width, SIZE_MAX, 0);
    split_into(cut, text.substr(head.used), dialect, width, 0, head.used_lines);
    CHECK(cut == quick);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string input(data, data + size);
    std::string text, marked = input;
    std::replace(marked.begin(), marked.end(), 'x', '#');
    for (std::size_t i = 0; i < 8; ++i) {  // rows long enough to cross the quick path's windows
        text += std::string(i % 2 * 9 * i, 'a') + (i % 4 == 2 ? marked : input) + '\n';
    }
    for (const bool quotes : {true, false}) {
        for (const Comments comments : {Comments::none, Comments::unless_error}) {
            check_table(text, {',', false, quotes, '#', comments});
            check_table(text, {'1', false, quotes, '#', comments});
            check_table(text, {' ', true, quotes, '#', comments});
        }
    }
    const auto once = parse_duration(input + "s", '.'), more = parse_duration(input + "h", '.');
    if (once && more && input.find_first_of("smhd") == input.npos) {
        CHECK(std::abs(more->nanoseconds - 3600 * once->nanoseconds) <=
              1e-15 * std::abs(more->nanoseconds) + 1e-300);
    }
    return 0;
}
