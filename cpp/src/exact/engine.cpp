#include "exact/engine.hpp"

#include <cmath>
#include <limits>

#include "common/interpolate.hpp"
#include "exact/requests.hpp"
#include "exact/selection.hpp"
#include "kernels/kernels.hpp"

namespace ogive {

using detail::kReadBlock;
using detail::Request;
using detail::RowWorker;

namespace {

Request request_quantiles(std::span<const double> p, QuantileMethod method) {
    return {p.size(),
            [=](std::size_t i, std::size_t n) { return quantile_position(n, p[i], method); }};
}

/// Writes value(found, place) for each place and row. `check` sees each row's count.
template <class T, class Out, class Check, class Value>
void reduce(const Exact<T>& job, const Request& request, Out* out, Check check, Value value) {
    const std::size_t rows = job.rows.count();
    const std::size_t length = job.rows.length();
    const std::size_t size = request.places().size();
    if (length == 0) detail::refuse_empty_row(0, 1, "the input is empty");
    if (size == 0) return;
    detail::for_each_row(
        rows, length + size, job.workers,
        [&] { return std::make_unique<RowWorker<T>>(job.rows, request); },
        [&](RowWorker<T>& worker, std::size_t row, const Workers& workers) {
            const std::size_t n = worker.selector.select(row, workers);
            if (n < length) admit_nan(job.nan_policy);
            if (n < length && job.nan_policy == NanPolicy::propagate) {
                for (std::size_t i = 0; i < size; ++i) {
                    out[i * rows + row] = std::numeric_limits<Out>::quiet_NaN();
                }
                return;
            }
            if (n == 0) detail::refuse_empty_row(row, rows, "every value is NaN");
            if (n < length) check(n);
            const T* found = worker.selector.found().data();
            for (std::size_t i = 0; const auto [index, share] : worker.request.places()) {
                out[i++ * rows + row] = value(found + index, share) + Out{0};
            }
        });
}

/// Writes n values, less any NaN, around the value `pivot` that belongs at rank k. Both sides keep
/// their order and are filled up with the pivot's ties, so the result is the same at any CPU level.
template <class T, class Read>
void split_around(Read read, std::size_t length, T pivot, std::size_t k, std::span<T> out,
                  const Interrupt& interrupt) {
    constexpr std::size_t slack = 64 / sizeof(T);
    alignas(64) T block[kReadBlock], less[kReadBlock + slack], greater[kReadBlock + slack];
    std::span<T> low = out.first(k + 1);
    std::span<T> high = out.subspan(k + 1);
    const auto append = [](std::span<T>& to, const T* from, std::size_t n) {
        n = std::min(n, to.size());  // binds only if the input is being written to
        std::copy_n(from, n, to.begin());
        to = to.subspan(n);
    };
    for (std::size_t start = 0; start < length; start += kReadBlock) {
        if (start > 0 && start % detail::kTaskSize == 0) interrupt.check();
        const std::size_t n = std::min(kReadBlock, length - start);
        const auto sides =
            kernels::order<T>().split(read(start, n, block), n, pivot, less, greater);
        append(low, less, sides.less);
        append(high, greater, sides.greater);
    }
    std::ranges::fill(low, pivot + T{0});
    std::ranges::fill(high, pivot + T{0});
}

/// Splits at the middle rank, and then each side at its own ranks. `base` is the rank of out[0].
template <class T, class Read>
void split_at_ranks(Read read, std::size_t length, std::span<const std::size_t> ranks,
                    std::span<const T> pivots, std::size_t base, std::span<T> out,
                    detail::Scratch<T>& scratch, const Interrupt& interrupt) {
    const std::size_t middle = ranks.size() / 2;
    const std::size_t k = ranks[middle] - base;
    split_around(read, length, pivots[middle], k, out, interrupt);
    const auto descend = [&](std::size_t first, std::size_t count, std::size_t from,
                             std::span<T> side) {
        if (count == 0) return;
        T* copy = scratch.reserve(side.size());
        std::ranges::copy(side, copy);
        const std::function<const T*(std::size_t, std::size_t, T*)> from_copy =
            [copy](std::size_t start, std::size_t, T*) { return copy + start; };
        split_at_ranks<T>(from_copy, side.size(), ranks.subspan(first, count),
                          pivots.subspan(first, count), from, side, scratch, interrupt);
    };
    descend(0, middle, base, out.first(k));
    descend(middle + 1, ranks.size() - middle - 1, base + k + 1, out.subspan(k + 1));
}

}  // namespace

template <class T>
void Exact<T>::quantiles(std::span<const double> p, QuantileMethod method, double* out) const {
    reduce(
        *this, request_quantiles(p, method), out, [](std::size_t) {},
        [&](const T* found, double share) {
            return interpolate(rows.real(found[0]), rows.real(found[share > 0]), share);
        });
}

template <class T>
void Exact<T>::picked_quantiles(std::span<const double> p, QuantileMethod method, T* out) const {
    reduce(
        *this, request_quantiles(p, method), out, [](std::size_t) {},
        [](const T* found, double) { return *found; });
}

template <class T>
void Exact<T>::order_statistics(std::span<const std::int64_t> k, T* out) const {
    if (rows.length() > 0) detail::check_ranks(k, rows.length());
    reduce(
        *this, detail::request_ranks(k), out, [k](std::size_t n) { detail::check_ranks(k, n); },
        [](const T* found, double) { return *found; });
}

template <class T>
void Exact<T>::partition(std::span<const std::int64_t> k, T* out) const {
    const std::size_t length = rows.length();
    if (length == 0) detail::refuse_empty_row(0, 1, "the input is empty");
    if (k.empty()) throw std::invalid_argument("k must hold at least one rank");
    detail::check_ranks(k, length);
    // With NaN counted as the greatest, a rank among the NaNs needs the greatest of the others.
    std::vector<std::int64_t> ranks(k.begin(), k.end());
    for (std::int64_t& rank : ranks) {
        if (rank < 0 && nan_policy == NanPolicy::propagate)
            rank += static_cast<std::int64_t>(length);
    }

    struct Worker : RowWorker<T> {
        using RowWorker<T>::RowWorker;
        detail::Scratch<T> scratch;
    };
    detail::for_each_row(
        rows.count(), length + k.size(), workers,
        [&] { return std::make_unique<Worker>(rows, detail::request_ranks(ranks)); },
        [&](Worker& worker, std::size_t row, const Workers& within) {
            const std::span<T> result(out + row * length, length);
            const std::size_t n = worker.selector.select(row, within);
            if (n < length) admit_nan(nan_policy);
            if (n < length && nan_policy == NanPolicy::omit) {
                if (n == 0) detail::refuse_empty_row(row, rows.count(), "every value is NaN");
                detail::check_ranks(ranks, n);
            }
            std::ranges::fill(result.subspan(n), std::numeric_limits<T>::quiet_NaN());
            if (n == 0) return;
            const auto read = [&](std::size_t start, std::size_t part, T* block) {
                return rows.read(row, start, part, block);
            };
            split_at_ranks<T>(read, length, worker.request.ranks(n), worker.selector.found(), 0,
                              result.first(n), worker.scratch, within.interrupt);
        });
}

template struct Exact<double>;
template struct Exact<float>;
template struct Exact<std::int64_t>;
template struct Exact<std::int32_t>;

}  // namespace ogive
