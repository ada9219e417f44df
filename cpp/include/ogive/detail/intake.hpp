// What every summary of a stream keeps about its input.
#pragma once

#include <cstdint>
#include <stdexcept>

#include "ogive/detail/forward.hpp"
#include "ogive/nan_policy.hpp"

namespace ogive {

/// The values taken and the NaNs left out. Their sum stays below 2^63.
struct Intake {
    NanPolicy nan_policy = NanPolicy::raise;
    std::uint64_t count = 0;
    std::uint64_t n_omitted = 0;

    /// Throws std::overflow_error unless this many more values can be counted.
    void expect(std::uint64_t more) const {
        if (more > INT64_MAX - count - n_omitted) {
            throw std::overflow_error("the count of values would pass 2^63 - 1");
        }
    }

    /// Counts NaNs as left out, or throws std::invalid_argument, as the policy says.
    void omit(std::uint64_t nans) {
        if (nans > 0) admit_nan(nan_policy);
        n_omitted += nans;
    }

    void require_data() const {
        if (count == 0) throw std::invalid_argument("no data: no values have been added yet");
    }

    void write(detail::ByteWriter& out) const;
    static Intake read(detail::ByteReader& in);
};

}  // namespace ogive
