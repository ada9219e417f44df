// What is asked of each row, and how rows are shared among workers.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>

#include "common/rank.hpp"
#include "exact/row_selector.hpp"
#include "ogive/nan_policy.hpp"

namespace ogive::detail {

/// The positions asked for among n values, and the distinct ranks that they need. Rows mostly have
/// one n, so the last answer is kept.
class Request {
public:
    /// A position, as an index into the ranks.
    struct Place {
        std::size_t index;
        double share;
    };
    using Locate = std::function<QuantilePosition(std::size_t i, std::size_t n)>;

    Request(std::size_t size, Locate locate) : locate_(std::move(locate)), places_(size) {}

    std::span<const std::size_t> ranks(std::size_t n) {
        if (n != n_) plan(n);
        return ranks_;
    }

    /// For the n last given to ranks().
    std::span<const Place> places() const { return places_; }

private:
    void plan(std::size_t n);

    Locate locate_;
    std::size_t n_ = 0;
    std::vector<std::size_t> ranks_;
    std::vector<Place> places_;
};

/// The k-th smallest from 0, or from the top if negative. Out of range, it gives the nearer end.
Request request_ranks(std::span<const std::int64_t> k);

/// Throws unless every k is a rank among n values.
void check_ranks(std::span<const std::int64_t> k, std::size_t n);

[[noreturn]] void refuse_empty_row(std::size_t row, std::size_t rows, const char* because);

/// Calls visit(state, row, workers) for each row, with one make_state() for each thread. Many rows
/// are shared out whole; a few long ones are each given all the workers.
template <class MakeState, class Visit>
void for_each_row(std::size_t rows, std::size_t work_per_row, const Workers& workers,
                  MakeState make_state, Visit visit) {
    const std::size_t per_task = kTaskSize / (work_per_row + 16) + 1;
    const bool by_rows = per_task > 1 || rows >= workers.count;
    std::vector<decltype(make_state())> states(by_rows ? workers.count : 1);
    const Workers sharing{states.size(), workers.interrupt};
    sharing.run((rows + per_task - 1) / per_task,
                [&](std::size_t task, std::size_t worker, const Interrupt& interrupt) {
                    if (!states[worker]) states[worker] = make_state();
                    const Workers within{by_rows ? 1 : workers.count, interrupt};
                    const std::size_t end = std::min(rows, (task + 1) * per_task);
                    for (std::size_t row = task * per_task; row < end; ++row) {
                        visit(*states[worker], row, within);
                    }
                });
}

/// One thread's means of answering a request.
template <class T>
struct RowWorker {
    RowWorker(const Rows<T>& rows, Request asked)
        : request(std::move(asked)),
          selector(rows, [this](std::size_t n) { return request.ranks(n); }) {}
    RowWorker(const RowWorker&) = delete;

    Request request;
    RowSelector<T> selector;
};

}  // namespace ogive::detail
