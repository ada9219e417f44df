#include "common/workers.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <future>
#include <mutex>
#include <system_error>
#include <vector>

namespace ogive {

// Out of line, so that the kernels may call it.
void Interrupt::check() const {
    if (function_ != nullptr) function_(context_);
}

void Workers::run(std::size_t n, const Task& task) const {
    if (std::min(count, n) <= 1) {
        for (std::size_t i = 0; i < n; ++i) {
            if (i > 0) interrupt.check();
            task(i, 0, interrupt);
        }
        return;
    }

    struct Abandoned {};
    std::atomic<std::size_t> next = 0;
    std::atomic<std::size_t> end = n;  // tasks from here on are not wanted
    std::mutex error_mutex;
    std::exception_ptr error;
    const auto fail = [&](std::size_t i, bool overrules) {
        const std::lock_guard lock(error_mutex);
        if (i >= end && !overrules) return;
        end = i;
        error = std::current_exception();
    };
    const auto check_outside = [&] {
        try {
            interrupt.check();
        } catch (...) {
            fail(0, true);
        }
    };
    const auto work = [&](std::size_t worker) {
        for (std::size_t i; (i = next++) < end;) {
            auto check = [&] {
                if (worker == 0) check_outside();
                if (i >= end) throw Abandoned{};
            };
            try {
                check();
                task(i, worker, Interrupt::calling(check));
            } catch (...) {
                fail(i, false);
            }
        }
    };

    std::vector<std::future<void>> others;
    others.reserve(std::min(count, n));
    try {
        for (std::size_t worker = 1; worker < std::min(count, n); ++worker) {
            others.push_back(std::async(std::launch::async, work, worker));
        }
    } catch (const std::system_error&) {
        // The threads that did start share the work.
    }
    work(0);
    for (const auto& other : others) {
        while (other.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) {
            check_outside();
        }
    }
    if (error) std::rethrow_exception(error);
}

}  // namespace ogive
