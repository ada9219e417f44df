#include "text/json_parser.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <stdexcept>

#include "kernels/characters.hpp"

namespace ogive::json {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_hex(char c) { return is_digit(c) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'f'); }

constexpr std::string_view kEscapes = "\"\\/bfnrt", kEscaped = "\"\\/\b\f\n\r\t";

/// The number in an escape such as \u00e9 at the start of the text, or 0 if there is none.
std::uint32_t code_unit(std::string_view text) {
    std::uint32_t unit = 0;
    if (text.starts_with("\\u")) std::from_chars(text.data() + 2, text.data() + 6, unit, 16);
    return unit;
}

void append_utf8(std::uint32_t code, std::string& out) {
    constexpr std::uint32_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    out += static_cast<char>(leads[more] | code >> 6 * more);
    while (more-- > 0) out += static_cast<char>(0x80 | (code >> 6 * more & 0x3f));
}

/// The escapes must have been checked.
void append_unescaped(std::string_view text, std::string& out) {
    for (std::size_t at; (at = text.find('\\')) != text.npos;) {
        out += text.substr(0, at);
        text.remove_prefix(at);
        const std::uint32_t unit = code_unit(text);
        std::size_t length = 6;
        if (text[1] != 'u') {
            out += kEscaped[kEscapes.find(text[1])];
            length = 2;
        } else if (unit != 0 && (unit < 0xd800 || unit > 0xdfff)) {
            append_utf8(unit, out);
        } else if (const auto low = code_unit(text.substr(6)) - 0xdc00;
                   unit >> 10 == 0xd800 >> 10 && low < 0x400) {
            append_utf8(0x10000 + ((unit - 0xd800) << 10 | low), out);
            length = 12;
        } else {
            out += text.substr(0, 6);
        }
        text.remove_prefix(length);
    }
    out += text;
}

}  // namespace

void Field::append_to(std::string& out) const {
    if (kind == Kind::string) append_unescaped(text.substr(1, text.size() - 2), out);
    else if (kind != Kind::null) out += text;
}

Parser::Parser(std::span<const std::string> paths, bool one_line)
    : paths_(paths), fields_(paths.size()), one_line_(one_line) {
    if (paths.size() > kMostFields) {
        throw std::invalid_argument("at most " + std::to_string(kMostFields) +
                                    " fields can be read");
    }
    for (std::size_t i = 0; i < paths.size(); ++i) {
        (paths[i].empty() ? whole_ : nested_) |= Paths{1} << i;
    }
}

const char* Parser::fail(const char* at, Fault fault) {
    const bool ended = at == end_ || (one_line_ && (*at == '\n' || *at == '\r'));
    fault_ = fault == Fault::invalid && ended ? Fault::cut_short : fault;
    fault_at_ = at;
    return nullptr;
}

const char* Parser::blanks(const char* at) const {
    for (char c; static_cast<unsigned char>(c = peek(at)) <= ' '; ++at) {
        if (c != ' ' && c != '\t' && (one_line_ || (c != '\n' && c != '\r'))) break;
    }
    return at;
}

inline const char* Parser::digits(const char* at) {
    if (!is_digit(peek(at))) return fail(at);
    for (; end_ - at >= 16; at += 16) {
        const int run = std::countr_one(kernels::characters_among(at, '0', 9));
        if (run < 16) return at + run;
    }
    while (is_digit(peek(at))) ++at;
    return at;
}

inline const char* Parser::number(const char* at) {
    at += peek(at) == '-';
    at = peek(at) == '0' ? at + 1 : digits(at);
    if (at && peek(at) == '.') at = digits(at + 1);
    if (!at || (peek(at) | 0x20) != 'e') return at;
    ++at;
    return digits(at + (peek(at) == '+' || peek(at) == '-'));
}

const char* Parser::word(const char* at, std::string_view spelling) {
    for (const char c : spelling) {
        if (peek(at) != c) return fail(at);
        ++at;
    }
    return at;
}

const char* Parser::escape(const char* at) {
    escaped_ = true;
    if (peek(++at) != 'u') return kEscapes.find(peek(at)) == kEscapes.npos ? fail(at) : at + 1;
    for (int i = 0; i < 4; ++i) {
        if (!is_hex(peek(++at))) return fail(at);
    }
    return at + 1;
}

inline const char* Parser::string(const char* at) {
    using kernels::characters_among;
    for (++at;;) {
        if (end_ - at >= 16) [[likely]] {
            const std::uint32_t stops = characters_among(at, '"', 0) |
                                        characters_among(at, '\\', 0) | characters_among(at, 0, 31);
            at += std::countr_zero(stops | 1u << 16);
            if (stops == 0) continue;
        }
        const char c = peek(at);
        if (c == '"') [[likely]]
            return at + 1;
        if (static_cast<unsigned char>(c) < ' ') return fail(at);
        if (!(at = c == '\\' ? escape(at) : at + 1)) return nullptr;
    }
}

// This value is the field of the paths `here`. Those in `open` lead further into it, and their
// first `matched` characters are used up.
inline const char* Parser::value(const char* at, int depth, Paths here, Paths open,
                                 std::size_t matched) {
    const char* const start = at;
    Kind kind = Kind::word;
    switch (peek(at)) {
        case '"': kind = Kind::string, at = string(at); break;
        case '{': kind = Kind::object, at = object(at, depth + 1, open, matched); break;
        case '[': kind = Kind::array, at = array(at, depth + 1); break;
        case 'n': kind = Kind::null, at = word(at, "null"); break;
        case 't': at = word(at, "true"); break;
        case 'f': at = word(at, "false"); break;
        case 'N': nonfinite_ = true, at = word(at, "NaN"); break;
        default:
            if (const char* bare = at + (peek(at) == '-'); peek(bare) == 'I') [[unlikely]] {
                nonfinite_ = true, at = word(bare, "Infinity");
            } else {
                kind = Kind::number, at = number(at);
            }
    }
    for (; at && here != 0; here &= here - 1) {
        Field& field = fields_[static_cast<std::size_t>(std::countr_zero(here))];
        if (field.kind != Kind::absent) return fail(start, Fault::repeated);
        field = {kind, {start, at}};
    }
    return at;
}

const char* Parser::array(const char* at, int depth) {
    if (depth > kMostDepth) return fail(at, Fault::too_deep);
    if (peek(at = blanks(at + 1)) == ']') return at + 1;
    for (;; at = blanks(at + 1)) {
        if (!(at = value(at, depth, 0, 0, 0))) return nullptr;
        if (peek(at = blanks(at)) != ',') return peek(at) == ']' ? at + 1 : fail(at);
    }
}

const char* Parser::object(const char* at, int depth, Paths open, std::size_t matched) {
    if (depth > kMostDepth) return fail(at, Fault::too_deep);
    if (peek(at = blanks(at + 1)) == '}') return at + 1;
    for (;; at = blanks(at + 1)) {
        const char* const start = at;
        if (peek(at) != '"') return fail(at);
        escaped_ = false;
        if (!(at = string(at))) return nullptr;
        std::string_view name(start + 1, at - 1);
        if (escaped_ && open != 0) [[unlikely]] {
            name_.clear();
            append_unescaped(name, name_);
            name = name_;
        }
        const std::size_t reach = matched + name.size();
        Paths here = 0, further = 0;
        for (Paths rest = open; rest != 0; rest &= rest - 1) {
            const int i = std::countr_zero(rest);
            const std::string& path = paths_[static_cast<std::size_t>(i)];
            const bool last = reach == path.size();
            if ((last || (reach < path.size() && path[reach] == '.')) &&
                std::string_view(path.data() + matched, name.size()) == name) {
                (last ? here : further) |= Paths{1} << i;
            }
        }
        if (peek(at = blanks(at)) != ':') return fail(at);
        if (!(at = value(blanks(at + 1), depth, here, further, reach + 1))) return nullptr;
        if (peek(at = blanks(at)) != ',') return peek(at) == '}' ? at + 1 : fail(at);
    }
}

const char* Parser::read(const char* at, const char* end) {
    end_ = end, nonfinite_ = false, fault_ = Fault::none;
    std::ranges::fill(fields_, Field{});
    return value(at, 0, whole_, nested_, 0);
}

}  // namespace ogive::json
