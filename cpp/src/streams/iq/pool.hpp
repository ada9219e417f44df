// Adding many summaries in one pass.
//
// The sum's knots are chosen first, from a sample of the parts' knots. Then each part is read once,
// at those values. So the parts' errors are independent, where merging in turn interpolates in what
// was interpolated before.
#pragma once

#include "ogive/detail/summary.hpp"

namespace ogive::detail {

class Pool {
public:
    /// A summary with knots, and its weight once its counts are added.
    struct Part {
        const Summary* summary;
        double weight;
    };

    /// Chooses somewhat more than `size` knots.
    Pool(std::span<const Part> parts, std::size_t size);

    /// For each part, with its counts.
    void add(const Summary& part);

    Summary finish() &&;

private:
    Summary sum_;
};

}  // namespace ogive::detail
