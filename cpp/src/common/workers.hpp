// The thread loop.
#pragma once

#include <cstddef>
#include <functional>

#include "common/interrupt.hpp"

namespace ogive {

struct Workers {
    /// The task's number, the number of the worker that runs it, and that worker's interrupt.
    using Task = std::function<void(std::size_t, std::size_t, const Interrupt&)>;

    std::size_t count = 1;
    Interrupt interrupt;  // only ever checked on the calling thread

    /// Runs tasks 0 to n - 1, on the calling thread and up to count - 1 others. If tasks throw, the
    /// error of the first of them is rethrown, so that it does not depend on the number of workers.
    void run(std::size_t n, const Task& task) const;
};

}  // namespace ogive
