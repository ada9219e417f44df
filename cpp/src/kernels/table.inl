// Every kernel, over the Vec<T> that the including file has defined.

// clang-format off
#include "bucket.inl"
#include "count.inl"
#include "network.inl"
#include "partition.inl"
#include "scan.inl"
#include "sort.inl"
// clang-format on

template <class T>
constexpr OrderKernels<T> kOrder = {sort<T>};

template <class T>
constexpr StreamKernels<T> kStream = {count<T>, copy_if_outside<T>, all_finite<T>};

constexpr Kernels kTable = {kOrder<double>, kOrder<std::int64_t>, kStream<double>, kStream<float>};
