// What to do with NaN.
#pragma once

#include <cstdint>
#include <stdexcept>

namespace ogive {

/// Streams treat `propagate` as `omit`.
enum class NanPolicy : std::uint8_t { raise, omit, propagate };

/// Call on meeting a NaN. Throws if the policy is to raise.
inline void admit_nan(NanPolicy policy) {
    if (policy != NanPolicy::raise) return;
    throw std::invalid_argument(
        "the input holds a NaN (or a masked or null entry); pass nan_policy=\"omit\" to leave such "
        "values out");
}

}  // namespace ogive
