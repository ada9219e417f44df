// The JSON reader must accept what a plain statement of the grammar does, and nothing else, and
// must give the same rows wherever the text is cut into pieces.
#include <algorithm>
#include <string>

#include "check.hpp"
#include "text/json_rows.hpp"

using namespace ogive::json;

namespace {

struct Grammar {
    std::string_view text;

    bool take(std::string_view word) {
        return text.starts_with(word) && (text.remove_prefix(word.size()), true);
    }
    bool one_of(std::string_view set) {
        return !text.empty() && set.find(text[0]) != set.npos && take(text.substr(0, 1));
    }
    bool blanks() {
        while (one_of(" \t\r\n")) {
        }
        return true;
    }
    bool digits() {
        const std::size_t before = text.size();
        while (one_of("0123456789")) {
        }
        return text.size() < before;
    }
    bool hex() { return one_of("0123456789abcdefABCDEF"); }
    bool string() {
        if (!take("\"")) return false;
        while (!take("\"")) {
            if (text.empty() || static_cast<unsigned char>(text[0]) < 32) return false;
            if (!take("\\")) text.remove_prefix(1);
            else if (!(take("u") ? hex() && hex() && hex() && hex() : one_of("\"\\/bfnrt")))
                return false;
        }
        return true;
    }
    bool members(std::string_view close, int depth) {
        if (depth > kMostDepth) return false;
        if (blanks() && take(close)) return true;
        do {
            if (close == "}" && !(blanks() && string() && blanks() && take(":"))) return false;
            if (!value(depth)) return false;
        } while (blanks() && take(","));
        return take(close);
    }
    bool value(int depth) {
        blanks();
        if (take("{")) return members("}", depth + 1);
        if (take("[")) return members("]", depth + 1);
        if (text.starts_with('"')) return string();
        for (const char* word : {"true", "false", "null", "NaN", "Infinity", "-Infinity"}) {
            if (take(word)) return true;
        }
        take("-");
        return (take("0") || digits()) && (!take(".") || digits()) &&
               (!one_of("eE") || (one_of("+-"), digits()));
    }
    bool whole(char first, int depth) {
        return blanks() && text.starts_with(first) && value(depth) && blanks() && text.empty();
    }
};

/// On a copy of the exact size, so that a sanitizer sees any read beyond it.
Rows rows_of(std::string_view text, Place place, const Request& request) {
    const std::vector<char> copy(text.begin(), text.end());
    Rows rows = read_rows({copy.data(), copy.size()}, place, request);
    CHECK(rows.used <= text.size() && rows.fault_at <= text.size());
    CHECK(rows.records == std::ssize(rows.starts) + rows.filtered + rows.lacking);
    return rows;
}

void check_grammar(std::string_view text) {
    const Request request{{""}, {}, "", true, 1 << 20};
    const Rows array = rows_of(text, Place::before_array, request);
    CHECK((array.fault == Fault::none && array.place == Place::after_array) ==
          Grammar{text}.whole('[', -1));

    const Rows lines = rows_of(text, Place::lines, request);
    std::int64_t good = 0, filled = 0;
    for (std::size_t at = 0, end; at < text.size(); at = end + 1) {
        end = std::min(text.find_first_of("\r\n", at), text.size());
        const auto line = text.substr(at, end - at);
        good += Grammar{line}.whole('{', 0);
        filled += line.find_first_not_of(" \t") != line.npos;
    }
    CHECK(lines.fault != Fault::none ||
          (lines.records == good && std::ssize(lines.bad) == filled - good));
}

void check_pieces(std::string_view text, Place place, std::size_t cut) {
    const Request request{{"v", "a.b", "k", ""}, {{2, {"x"}, false}}, "#", false, 1 << 20};
    const Rows whole = rows_of(text, place, request);
    const Rows first = rows_of(text.substr(0, cut), place, request);
    if (place == Place::lines) return;
    const Rows second = rows_of(text.substr(first.used), first.place, request);
    CHECK(second.fault == whole.fault && second.place == whole.place);
    CHECK(first.records + second.records == whole.records);
    for (std::size_t j = 0; j < request.paths.size(); ++j) {
        CHECK(first.columns[j].text + second.columns[j].text == whole.columns[j].text);
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view text(reinterpret_cast<const char*>(data), size);
    const std::size_t cut = std::hash<std::string_view>()(text) % (size + 1);
    check_grammar(text);
    check_grammar(text.substr(0, cut));
    for (const Place place : {Place::lines, Place::objects, Place::before_array}) {
        check_pieces(text, place, cut);
    }
    return 0;
}
