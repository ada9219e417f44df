// What to do with NaN.
#pragma once

#include <cstdint>
#include <stdexcept>

namespace ogive {

/// Streams treat `propagate` as `omit`.
enum class NanPolicy : std::uint8_t { raise, omit, propagate };

/// What NanPolicy::raise throws.
class NanError : public std::invalid_argument {
public:
    NanError()
        : std::invalid_argument(
              "the input holds a NaN; pass NanPolicy::omit to leave such values out") {}
};

/// Call on meeting a NaN.
inline void admit_nan(NanPolicy policy) {
    if (policy == NanPolicy::raise) throw NanError();
}

}  // namespace ogive
