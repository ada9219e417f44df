// Inverting a discrete cdf in O(1) expected time (Chen and Asau 1974).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ogive {

class GuideTable {
public:
    /// `cdf` does not decrease, and ends with 1. Throws std::invalid_argument otherwise.
    explicit GuideTable(std::span<const double> cdf);

    /// For each u, the first index whose cdf reaches it. One outside [0, 1] counts as that end.
    void find(std::span<const double> u, std::int64_t* indices) const;

private:
    std::size_t part_of(double u) const {
        return static_cast<std::size_t>(static_cast<std::int64_t>(u * parts_));
    }

    std::vector<double> cdf_;
    double parts_;
    std::vector<std::size_t> firsts_;  // for each equal part of [0, 1], the entries in earlier ones
};

}  // namespace ogive
