// Checking one JSON value against RFC 8259, and finding the wanted fields in it on the way.
//
// Nothing is built: a field is a span of the text. Bytes above 127 pass as they are. NaN, Infinity
// and -Infinity, which Python writes, are taken too, and counted so that the caller can say so.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ogive::json {

inline constexpr int kMostDepth = 128;
inline constexpr std::size_t kMostFields = 64;

/// A word is true, false, NaN, Infinity or -Infinity.
enum class Kind : std::uint8_t { absent, null, number, string, word, array, object };

enum class Fault : std::uint8_t { none, invalid, cut_short, repeated, too_deep, too_long };

struct Field {
    Kind kind = Kind::absent;
    std::string_view text;  // as written, with any quotes

    /// Appends a string's content, nothing for null, or else the text. NUL, and half a
    /// surrogate pair, stay escapes.
    void append_to(std::string& out) const;
};

class Parser {
public:
    /// A path is the names that lead to a field, joined by dots. The empty path is the whole value.
    /// With `one_line`, a line break ends the text.
    Parser(std::span<const std::string> paths, bool one_line);

    /// Reads the value that starts at `at`, and gives where it ends, or null at a fault.
    const char* read(const char* at, const char* end);

    /// Gives the first character that is not white space.
    const char* skip_blanks(const char* at, const char* end) { return end_ = end, blanks(at); }

    std::span<const Field> fields() const { return fields_; }
    bool met_nonfinite() const { return nonfinite_; }
    Fault fault() const { return fault_; }
    const char* fault_at() const { return fault_at_; }

private:
    using Paths = std::uint64_t;  // a bit for each

    char peek(const char* at) const { return at < end_ ? *at : '\0'; }
    const char* fail(const char* at, Fault fault = Fault::invalid);
    const char* blanks(const char* at) const;
    const char* digits(const char* at);
    const char* number(const char* at);
    const char* word(const char* at, std::string_view spelling);
    const char* string(const char* at);
    const char* escape(const char* at);
    const char* array(const char* at, int depth);
    const char* object(const char* at, int depth, Paths open, std::size_t matched);
    const char* value(const char* at, int depth, Paths here, Paths open, std::size_t matched);

    std::span<const std::string> paths_;
    std::vector<Field> fields_;
    std::string name_;
    Paths whole_ = 0, nested_ = 0;
    bool one_line_, escaped_ = false, nonfinite_ = false;
    Fault fault_ = Fault::none;
    const char *end_ = nullptr, *fault_at_ = nullptr;
};

}  // namespace ogive::json
