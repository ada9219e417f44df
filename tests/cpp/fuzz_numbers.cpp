// What the number parser accepts, strtod must read whole and round alike; and the other way round.
#include <algorithm>
#include <cmath>
#include <string>

#include "check.hpp"
#include "text/number_text.hpp"

using namespace ogive;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view text(reinterpret_cast<const char*>(data), size);
    const auto offsets = line_offsets(text);
    CHECK(std::ssize(offsets) - 1 ==
          std::count(text.begin(), text.end(), '\n') + (size > 0 && text.back() != '\n'));
    std::vector<double> values(offsets.size() - 1);
    CHECK(parse_numbers(text, offsets, 0, values.data()).size() <= values.size());

    for (const char mark : {'.', ','}) {
        const auto found = parse_number(text, mark);
        // The quick path needs some text before the cell.
        const std::string padded = "1.2,3456-789\n0123e+45.6789,01234e-5678" + std::string(text);
        const std::int32_t cell[] = {38, static_cast<std::int32_t>(padded.size())};
        double quick = 0;
        CHECK(parse_numbers(padded, cell, mark, &quick).empty() == found.has_value());
        CHECK(!found || std::isnan(*found) ? std::isnan(quick) : quick == *found);
        std::string bare(text);
        const bool plain =
            bare.find_first_not_of(std::string("0123456789+-eE") + mark) == bare.npos;
        std::erase_if(bare,
                      [](char c) { return c == '"' || c == ' ' || (c >= '\t' && c <= '\r'); });
        std::replace(bare.begin(), bare.end(), mark, '.');
        char* end = nullptr;
        const double expected = std::strtod(bare.c_str(), &end);
        const bool whole = end == bare.c_str() + bare.size();
        if (found) CHECK(whole && (bare.empty() ? std::isnan(*found) : *found == expected));
        else CHECK(!plain || !whole || std::isinf(expected) || expected == 0);
    }
    return 0;
}
