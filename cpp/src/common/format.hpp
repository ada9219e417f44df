// Numbers in error messages.
#pragma once

#include <cstdio>
#include <string>

namespace ogive::detail {

inline std::string format(double value) {
    char text[32];
    std::snprintf(text, sizeof text, "%.15g", value);
    return text;
}

}  // namespace ogive::detail
