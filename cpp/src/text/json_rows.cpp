#include "text/json_rows.hpp"

#include <algorithm>
#include <stdexcept>

namespace ogive::json {
namespace {

bool is_break(char c) { return c == '\n' || c == '\r'; }

class RowReader {
public:
    RowReader(std::string_view text, Place place, const Request& request)
        : begin_(text.data()),
          end_(begin_ + text.size()),
          request_(request),
          parser_(request.paths, place == Place::lines) {
        rows_.columns.resize(request.paths.size());
        rows_.place = place;
    }

    Rows read() && {
        rows_.used = offset(rows_.place == Place::lines ? read_lines() : read_records());
        return std::move(rows_);
    }

private:
    std::size_t offset(const char* at) const { return static_cast<std::size_t>(at - begin_); }

    bool is_too_long(const char* from, const char* to) const {
        return static_cast<std::size_t>(to - from) > request_.longest;
    }

    void stop(Fault fault, const char* at) { rows_.fault = fault, rows_.fault_at = offset(at); }

    bool passes(const Filter& filter) {
        cell_.clear();
        parser_.fields()[filter.field].append_to(cell_);
        constexpr std::string_view blanks = " \t\n\r";
        cell_.erase(cell_.find_last_not_of(blanks) + 1).erase(0, cell_.find_first_not_of(blanks));
        return (std::ranges::find(filter.texts, cell_) != filter.texts.end()) == filter.equal;
    }

    void take(const char* start) {
        const auto fields = parser_.fields();
        ++rows_.records;
        rows_.nonfinite += parser_.met_nonfinite();
        for (std::size_t j = 0; j < fields.size(); ++j) {
            rows_.columns[j].present += fields[j].kind != Kind::absent;
        }
        if (!std::ranges::all_of(request_.filters, [&](const Filter& f) { return passes(f); })) {
            ++rows_.filtered;
        } else if (fields[0].kind == Kind::absent) {
            ++rows_.lacking;
        } else {
            rows_.starts.push_back(static_cast<std::int32_t>(offset(start)));
            for (std::size_t j = 0; j < fields.size(); ++j) {
                Column& column = rows_.columns[j];
                fields[j].append_to(column.text);
                column.offsets.push_back(static_cast<std::int32_t>(column.text.size()));
                column.kinds.push_back(static_cast<std::uint8_t>(fields[j].kind));
            }
        }
    }

    /// Reads the line that starts here, and gives its end. Null stops the reading.
    const char* read_line(const char* line) {
        const char* const start = parser_.skip_blanks(line, end_);
        const char* at = start;
        Fault fault = Fault::invalid;
        if (at != end_ && *at == '{') {
            const char* const after = parser_.read(at, end_);
            at = after ? parser_.skip_blanks(after, end_) : parser_.fault_at();
            if (!after) fault = parser_.fault();
        }
        const char* const line_end = std::find_if(at, end_, is_break);
        if (fault == Fault::too_deep) return stop(fault, at), nullptr;
        if (is_too_long(line, line_end)) return stop(Fault::too_long, line), nullptr;
        if (at == line_end && fault == Fault::invalid) {
            if (at != start) take(start);
        } else if (!request_.comment.empty() &&
                   std::string_view(start, line_end).starts_with(request_.comment)) {
            rows_.comments.push_back(static_cast<std::int32_t>(rows_.line_breaks));
        } else if (!request_.skip_bad_lines) {
            return stop(fault, at), nullptr;
        } else {
            rows_.bad.push_back(static_cast<std::int32_t>(rows_.line_breaks));
        }
        return line_end;
    }

    const char* read_lines() {
        for (const char* at = begin_; at != end_; ++rows_.line_breaks) {
            const char* const line_end = read_line(at);
            if (!line_end) return at;
            if (line_end == end_) break;
            at = line_end + (std::string_view(line_end, end_).starts_with("\r\n") ? 2 : 1);
        }
        return end_;
    }

    /// Takes a bracket or a comma, if one belongs here.
    bool punctuate(char c) {
        Place& place = rows_.place;
        if (c == '[' && place == Place::before_array) place = Place::first_element;
        else if (c == ',' && place == Place::after_element) place = Place::after_comma;
        else if (c == ']' && (place == Place::first_element || place == Place::after_element))
            place = Place::after_array;
        else return false;
        return true;
    }

    /// Reads the record that starts here, and gives its end. Null stops the reading.
    const char* read_record(const char* start) {
        const bool element =
            rows_.place == Place::first_element || rows_.place == Place::after_comma;
        if (!element && (rows_.place != Place::objects || *start != '{')) {
            return stop(Fault::invalid, start), nullptr;
        }
        const char* const after = parser_.read(start, end_);
        if (is_too_long(start, after ? after : parser_.fault_at())) {
            return stop(Fault::too_long, start), nullptr;
        }
        if (!after && parser_.fault() != Fault::cut_short)
            stop(parser_.fault(), parser_.fault_at());
        if (!after || (after == end_ && *start != '{')) return nullptr;  // more digits may follow
        take(start);
        if (element) rows_.place = Place::after_element;
        return after;
    }

    const char* read_records() {
        const char* at = begin_;
        while ((at = parser_.skip_blanks(at, end_)) != end_) {
            const char* const after = punctuate(*at) ? at + 1 : read_record(at);
            if (!after) break;
            at = after;
        }
        rows_.line_breaks = static_cast<std::size_t>(std::count(begin_, at, '\n'));
        return at;
    }

    const char *begin_, *end_;
    const Request& request_;
    Parser parser_;
    Rows rows_;
    std::string cell_;
};

}  // namespace

Rows read_rows(std::string_view text, Place place, const Request& request) {
    const auto is_known = [&](const Filter& filter) { return filter.field < request.paths.size(); };
    if (text.size() > INT32_MAX) throw std::invalid_argument("the text is too long");
    if (request.paths.empty() || !std::ranges::all_of(request.filters, is_known)) {
        throw std::invalid_argument("a field has no path");
    }
    return RowReader(text, place, request).read();
}

}  // namespace ogive::json
