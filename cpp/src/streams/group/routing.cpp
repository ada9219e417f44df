#include "streams/group/routing.hpp"

#include <numeric>
#include <stdexcept>

#include "kernels/keys.hpp"

namespace ogive {

template <class T>
void Routed::route(std::span<const T> values, std::span<const std::uint32_t> codes,
                   std::size_t n_codes) {
    values_.resize(values.size());
    starts_.assign(n_codes + 2, 0);
    if (codes.size() != values.size()) throw std::invalid_argument("each value needs one key");
    for (const std::uint32_t code : codes) {
        if (code >= n_codes) throw std::invalid_argument("a key's number is out of range");
        ++starts_[code + std::size_t{2}];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    std::size_t* next = &starts_[1];  // each moves on to the start of the next code
    for (std::size_t i = 0; i < values.size(); ++i) {
        kernels::prefetch_ahead(&values[i]);
        values_[next[codes[i]]++] = values[i];
    }
}

template void Routed::route(std::span<const double>, std::span<const std::uint32_t>, std::size_t);
template void Routed::route(std::span<const float>, std::span<const std::uint32_t>, std::size_t);

}  // namespace ogive
