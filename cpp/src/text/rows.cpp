#include "text/rows.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <stdexcept>

#include "kernels/characters.hpp"

namespace ogive {
namespace {

constexpr std::size_t kWindow = 64;  // characters searched at once
constexpr std::size_t kCopy = 32;    // a cell up to this long is copied with what follows it

bool is_space(char c) { return c == ' ' || c == '\t'; }

void check_text(std::string_view text) {
    if (text.size() > INT32_MAX) throw std::invalid_argument("the text is too long");
    if (!text.empty() && text.back() != '\n') throw std::invalid_argument("a line has no end");
}

/// The rules of splitting, a character at a time.
class Row {
public:
    enum class Quotes { paired, open, stray };

    /// Reads the row at the start of `text`, which ends with a line feed. Text after a closing
    /// quote joins the cell, unless the row spans lines: then the quotes were likely no pair.
    Quotes read(std::string_view text, const Dialect& dialect) {
        cells_.clear(), ends_.assign(1, 0);
        const auto separates = [&](char c) {
            return c == '\n' || (dialect.runs ? is_space(c) : c == dialect.delimiter);
        };
        bool joined = false;
        std::size_t at = 0;
        do {
            while (dialect.runs && is_space(text[at])) ++at;
            if (dialect.runs && text[at] == '\n') {
                ++at;
                break;
            }
            const bool quoted = dialect.quotes && text[at] == '"';
            for (bool more = quoted; more;) {
                const std::size_t close = text.find('"', at + 1);
                if (close == text.npos) return length = text.size(), Quotes::open;
                more = text[close + 1] == '"';  // two stand for one
                cells_.append(text, at + 1, close - at - !more);
                at = close + 1;
            }
            const std::size_t from = at;
            while (!separates(text[at])) ++at;
            joined |= quoted && !std::all_of(&text[from], &text[at], is_space);
            cells_.append(text, from, at - from);
            ends_.push_back(cells_.size());
        } while (text[at++] != '\n');
        length = at;
        lines = static_cast<std::int32_t>(1 + count_lines(cells_));
        return joined && lines > 1 ? Quotes::stray : Quotes::paired;
    }

    std::size_t size() const { return ends_.size() - 1; }
    bool is_blank() const { return std::all_of(cells_.begin(), cells_.end(), is_space); }
    std::string_view operator[](std::size_t j) const {
        return std::string_view(cells_).substr(ends_[j], ends_[j + 1] - ends_[j]);
    }

    std::size_t length = 0;
    std::int32_t lines = 0;

private:
    std::string cells_;
    std::vector<std::size_t> ends_;
};

std::string_view first_line(std::string_view text) { return text.substr(0, text.find('\n') + 1); }

bool is_spreadsheet_error(std::string_view line) {
    const std::size_t end = line.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0/_", 1);
    return line.starts_with("#N/A") || (end > 3 && (line[end] == '!' || line[end] == '?'));
}

/// A bit for each character of a window that is `c`.
inline std::uint64_t places_of(const char* window, char c) {
    const auto part = [=](int i) {
        return std::uint64_t{kernels::characters_equal(window + i, c)} << i;
    };
    return part(0) | part(16) | part(32) | part(48);
}

struct Span {
    const char *from, *to;
};

/// Splits an ordinary row as Row would, and gives its end. It gives null for any other: one of
/// another width, with a quoted quote or line break, or that reaches `limit`.
template <bool Runs>
inline const char* split_quickly(const char* from, const char* limit, char delimiter, char quote,
                                 Span* cell, const Span* const cells_end) {
    const char* opened = nullptr;  // the quote that starts this cell
    bool inside = false;
    for (const char* window = from; window < limit; window += kWindow) {
        const std::uint64_t feeds = places_of(window, '\n'), quotes = places_of(window, quote);
        const std::uint64_t line = feeds ^ (feeds - 1);  // through the first line feed
        std::uint64_t marks =
            Runs ? places_of(window, ' ') | places_of(window, '\t') : places_of(window, delimiter);
        marks = (marks | feeds) & line;
        if (!Runs && !opened && (quotes & ~feeds & line) == 0) [[likely]] {
            for (; marks != 0; marks &= marks - 1) {
                if (cell == cells_end) return nullptr;
                const char* at = window + std::countr_zero(marks);
                *cell++ = {from, at};
                from = at + 1;
            }
        } else {
            for (marks |= quotes & line; marks != 0; marks &= marks - 1) {
                const char* at = window + std::countr_zero(marks);
                if (*at == quote && *at != '\n') {
                    if (!inside && at != from) return nullptr;
                    inside = !inside, opened = from;
                } else if (!inside) {
                    if (!Runs || at != from) {
                        if (cell == cells_end || (opened && at[-1] != quote)) return nullptr;
                        *cell++ = opened ? Span{from + 1, at - 1} : Span{from, at};
                    }
                    from = at + 1, opened = nullptr;
                }
            }
        }
        if (feeds != 0) {
            return cell == cells_end && !inside ? window + std::countr_zero(feeds) + 1 : nullptr;
        }
    }
    return nullptr;
}

class Splitter {
public:
    Splitter(std::string_view text, const Dialect& dialect, std::size_t width,
             std::span<const std::size_t> wanted)
        : text_(text), dialect_(dialect), wanted_(wanted), spans_(width) {
        const std::size_t most = count_lines(text);
        rows_.lines.resize(most);
        for (const std::size_t j : wanted) {
            if (j >= width) throw std::invalid_argument("a column is beyond the table's width");
            rows_.columns.push_back({std::unique_ptr<char[]>(new char[text.size() + kCopy]),
                                     std::vector<std::int32_t>(most + 1)});
        }
    }

    SplitRows run(std::size_t most_left) {
        do {
            dialect_.runs ? take_ordinary_rows<true>() : take_ordinary_rows<false>();
        } while (rows_.used < text_.size() && take_any_row(most_left));
        rows_.lines.resize(count_);
        for (Cells& column : rows_.columns) column.offsets.resize(count_ + 1);
        return std::move(rows_);
    }

private:
    template <bool Runs>
    void take_ordinary_rows() {
        if (text_.size() <= kWindow + kCopy) return;
        const char* const limit = text_.data() + text_.size() - kWindow - kCopy;
        const char delimiter = dialect_.delimiter, comment = dialect_.comment;
        const char quote = dialect_.quotes ? '"' : '\n';
        Span *const spans = spans_.data(), *const spans_end = spans + spans_.size();
        const char* at = text_.data() + rows_.used;
        std::size_t count = count_;
        std::int32_t line = rows_.used_lines;
        while (at < limit && *at != comment) {
            const char* end = split_quickly<Runs>(at, limit, delimiter, quote, spans, spans_end);
            if (!end || (may_be_blank(spans[0]) && may_be_blank(spans_end[-1]))) break;
            for (std::size_t k = 0; k < wanted_.size(); ++k) {
                const auto [from, to] = spans[wanted_[k]];
                const auto length = static_cast<std::size_t>(to - from);
                std::int32_t* offset = &rows_.columns[k].offsets[count];
                char* out = rows_.columns[k].bytes.get() + offset[0];
                offset[1] = offset[0] + static_cast<std::int32_t>(length);
                if (length <= kCopy) std::memcpy(out, from, kCopy);
                else std::memcpy(out, from, length);
            }
            rows_.lines[count++] = line++;
            at = end;
        }
        count_ = count;
        rows_.used = static_cast<std::size_t>(at - text_.data()), rows_.used_lines = line;
    }

    static bool may_be_blank(Span cell) { return cell.from == cell.to || is_space(*cell.from); }

    /// False if the row is left for the next text.
    bool take_any_row(std::size_t most_left) {
        const std::string_view rest = text_.substr(rows_.used), first = first_line(rest);
        const std::int32_t line = rows_.used_lines;
        const Comments rule = first[0] == dialect_.comment ? dialect_.comments : Comments::none;
        if (rule == Comments::all ||
            (rule == Comments::unless_error && !is_spreadsheet_error(first))) {
            rows_.comments.push_back(line);
            return advance(first.size(), 1);
        }
        // Lines that a failed row ran over are taken one by one, or the time would be quadratic.
        const bool alone = rows_.used < failed_until_;
        const Row::Quotes quotes = row_.read(alone ? first : rest, dialect_);
        if (quotes == Row::Quotes::open && !alone && rest.size() < most_left) return false;
        const bool paired = quotes == Row::Quotes::paired;
        if (paired && dialect_.delimiter != '\n' && row_.is_blank()) {
            return advance(row_.length, row_.lines);
        }
        if (!paired || row_.size() != spans_.size()) {
            failed_until_ = std::max(failed_until_, rows_.used + row_.length);
            const auto cells =
                static_cast<std::int32_t>(paired && row_.lines == 1 ? row_.size() : 0);
            if (rule == Comments::unless_row) rows_.comments.push_back(line);
            else rows_.bad.push_back({line, cells});
            return advance(first.size(), 1);
        }
        if (rule == Comments::unless_row && rows_.first_marked < 0) rows_.first_marked = line;
        if (row_.lines > 1 && rows_.first_spanning < 0) rows_.first_spanning = line;
        for (std::size_t k = 0; k < wanted_.size(); ++k) {
            const std::string_view cell = row_[wanted_[k]];
            auto& [bytes, offsets] = rows_.columns[k];
            std::copy(cell.begin(), cell.end(), bytes.get() + offsets[count_]);
            offsets[count_ + 1] = offsets[count_] + static_cast<std::int32_t>(cell.size());
        }
        rows_.lines[count_++] = line;
        return advance(row_.length, row_.lines);
    }

    bool advance(std::size_t bytes, std::int32_t lines) {
        rows_.used += bytes, rows_.used_lines += lines;
        return true;
    }

    const std::string_view text_;
    const Dialect dialect_;
    const std::span<const std::size_t> wanted_;
    std::vector<Span> spans_;
    Row row_;
    SplitRows rows_;
    std::size_t count_ = 0, failed_until_ = 0;
};

}  // namespace

std::size_t count_lines(std::string_view text) {
    constexpr std::size_t stride = 240;  // a count of this many fits a byte, which vectorises well
    std::size_t lines = 0;
    for (; text.size() >= stride; text.remove_prefix(stride)) {
        std::uint8_t some = 0;
        for (std::size_t i = 0; i < stride; ++i) some += static_cast<std::uint8_t>(text[i] == '\n');
        lines += some;
    }
    return lines + static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n'));
}

std::vector<WholeRow> first_rows(std::string_view text, const Dialect& dialect, std::size_t most) {
    check_text(text);
    Dialect literal = dialect;
    literal.quotes = false;
    std::vector<WholeRow> rows;
    Row row;
    for (std::int32_t line = 0; !text.empty() && rows.size() < most; line += row.lines) {
        const bool marked = dialect.comments != Comments::none && text[0] == dialect.comment;
        if (row.read(marked ? first_line(text) : text, dialect) != Row::Quotes::paired) {
            row.read(text, literal);
        }
        text.remove_prefix(row.length);
        if (row.is_blank()) continue;
        rows.push_back({line, line + row.lines, {}});
        for (std::size_t j = 0; j < row.size(); ++j) rows.back().cells.emplace_back(row[j]);
    }
    return rows;
}

SplitRows split_rows(std::string_view text, const Dialect& dialect, std::size_t width,
                     std::span<const std::size_t> wanted, std::size_t most_left) {
    check_text(text);
    if (width == 0) throw std::invalid_argument("a table needs a column");
    return Splitter(text, dialect, width, wanted).run(most_left);
}

Cells take_cells(std::string_view text, std::span<const std::int32_t> offsets,
                 std::span<const std::int64_t> chosen, std::string_view end) {
    Cells taken{nullptr, {0}};
    taken.offsets.reserve(chosen.size() + 1);
    std::size_t size = 0;
    for (const std::int64_t i : chosen) {
        if (i < 0 || i >= std::ssize(offsets) - 1) throw std::invalid_argument("no such cell");
        const std::int32_t* cell = offsets.data() + i;
        if (cell[0] < 0 || cell[0] > cell[1] || cell[1] > std::ssize(text)) {
            throw std::invalid_argument("an offset is impossible");
        }
        size += static_cast<std::size_t>(cell[1] - cell[0]) + end.size();
        if (size > INT32_MAX) throw std::invalid_argument("the text is too long");
        taken.offsets.push_back(static_cast<std::int32_t>(size));
    }
    taken.bytes.reset(new char[size]);
    char* out = taken.bytes.get();
    for (const std::int64_t i : chosen) {
        const std::int32_t* cell = offsets.data() + i;
        out = std::copy(text.data() + cell[0], text.data() + cell[1], out);
        out = std::copy(end.begin(), end.end(), out);
    }
    return taken;
}

}  // namespace ogive
