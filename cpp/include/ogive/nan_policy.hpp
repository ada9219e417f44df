// What a summary does with NaN.
#pragma once

#include <cstdint>
#include <stdexcept>

namespace ogive {

enum class NanPolicy : std::uint8_t { raise, omit };

/// Call on meeting a NaN. Returns only if the policy is to leave it out.
inline void admit_nan(NanPolicy policy) {
    if (policy == NanPolicy::omit) return;
    throw std::invalid_argument(
        "the input holds a NaN (or a masked or null entry); pass nan_policy=\"omit\" to leave such "
        "values out");
}

}  // namespace ogive
