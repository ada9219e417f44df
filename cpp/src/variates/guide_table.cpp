#include "variates/guide_table.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace ogive {

GuideTable::GuideTable(std::span<const double> cdf)
    : cdf_(cdf.begin(), cdf.end()), parts_(static_cast<double>(2 * cdf.size() + 62)) {
    if (cdf.empty() || cdf.back() != 1 || !std::ranges::is_sorted(cdf) ||
        !std::ranges::all_of(cdf, [](double p) { return p >= 0 && p <= 1; })) {
        throw std::invalid_argument("a cdf must rise to 1");
    }
    firsts_.assign(part_of(1) + 2, 0);
    for (const double p : cdf) ++firsts_[part_of(p) + 1];
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
}

void GuideTable::find(std::span<const double> u, std::int64_t* indices) const {
    for (const double value : u) {
        const double p = std::min(1.0, std::max(0.0, value));
        std::size_t i = firsts_[part_of(p)];
        i += cdf_[i] < p;
        while (cdf_[i] < p) ++i;
        *indices++ = static_cast<std::int64_t>(i);
    }
}

}  // namespace ogive
