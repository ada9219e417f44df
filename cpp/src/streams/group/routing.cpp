#include "streams/group/routing.hpp"

#include <numeric>
#include <stdexcept>

#include "common/counting_sort.hpp"

namespace ogive {

template <class T>
void Routed::route(std::span<const T> values, std::span<const std::uint32_t> codes,
                   std::size_t n_codes) {
    values_.resize(values.size());
    starts_.assign(n_codes + 2, 0);
    if (codes.size() != values.size()) throw std::invalid_argument("each value needs one key");
    detail::count_codes(codes, std::span(starts_).subspan(2));
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    // Each start moves on to that of the next code.
    detail::scatter(values.data(), codes, std::span(starts_).subspan(1), std::span(values_));
}

template void Routed::route(std::span<const double>, std::span<const std::uint32_t>, std::size_t);
template void Routed::route(std::span<const float>, std::span<const std::uint32_t>, std::size_t);

}  // namespace ogive
