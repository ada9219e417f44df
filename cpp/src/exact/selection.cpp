#include "exact/selection.hpp"

#include "kernels/kernels.hpp"

namespace ogive {

template <class T>
void select_in_place(std::span<T> values, std::span<const std::size_t> ranks,
                     const Interrupt& interrupt) {
    kernels::order<T>().select(values.data(), values.size(), ranks.data(), ranks.size(), interrupt);
}

template void select_in_place(std::span<double>, std::span<const std::size_t>, const Interrupt&);
template void select_in_place(std::span<float>, std::span<const std::size_t>, const Interrupt&);
template void select_in_place(std::span<std::int64_t>, std::span<const std::size_t>,
                              const Interrupt&);
template void select_in_place(std::span<std::int32_t>, std::span<const std::size_t>,
                              const Interrupt&);

}  // namespace ogive
