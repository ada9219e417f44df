// Every kernel, over the Vec<T> that the including file has defined.

// clang-format off
#include "bucket.inl"
#include "filter.inl"
#include "count.inl"
#include "network.inl"
#include "partition.inl"
#include "scan.inl"
#include "sort.inl"
#include "select.inl"
#include "histogram.inl"
#include "xoshiro.inl"
#include "draw.inl"
#include "powers.inl"
// clang-format on

template <class T>
constexpr OrderKernels<T> kOrder = {
    sort<T>,  select<T>,    drop_nan<T>,    keep_between<true, T>, keep_between<false, T>,
    split<T>, histogram<T>, keep_buckets<T>};

template <class T>
constexpr StreamKernels<T> kStream = {count<T>, copy_if_outside<T>, all_finite<T>,
                                      keep_beyond<true, T>, keep_beyond<false, T>};

constexpr Kernels kTable = {kOrder<double>,
                            kOrder<float>,
                            kOrder<std::int64_t>,
                            kOrder<std::int32_t>,
                            kStream<double>,
                            kStream<float>,
                            draw_below,
                            draw_while_adding,
                            power_sums,
                            column_power_sums,
                            dot};
