#include "lock.hpp"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <stdexcept>
#include <vector>

#include "bindings.hpp"
#include "gil.hpp"

#ifndef _WIN32
#include <pthread.h>
#endif

namespace ogive::bindings {
namespace {

struct Waiter {
    const Lock* lock;
    std::uint64_t thread;
    std::mutex mutex{};
    std::condition_variable woken{};
    bool served = false;
};

// Never freed, since a daemon thread may outlive the statics.
auto& waiters = *new std::vector<Waiter*>;

std::uint64_t threads_numbered = 0;

// Of the threads that had a number at the last fork, only the one that forked lives on.
std::uint64_t numbered_at_fork = 0, forker = 0;

thread_local std::uint64_t own_number = 0;

std::uint64_t this_thread() {
    return own_number != 0 ? own_number : own_number = ++threads_numbered;
}

#ifndef _WIN32
/// A thread without the GIL may be halfway through changing a summary in place. No other can start
/// while the forking thread holds the GIL.
void before_fork() {
    if (!Py_IsInitialized() || !PyGILState_Check()) return;
    while (brief_jobs > 0) std::this_thread::sleep_for(std::chrono::microseconds(50));
}

void in_child() {
    waiters.clear();
    brief_jobs = 0;
    forker = own_number;
    numbered_at_fork = threads_numbered;
}
#endif

}  // namespace

bool Lock::is_alive(std::uint64_t thread) { return thread > numbered_at_fork || thread == forker; }

bool Lock::is_mine() const { return holder_ != 0 && holder_ == own_number; }

bool Lock::try_lock() {
    const std::uint64_t me = this_thread();
    if (!is_held()) holder_ = me, depth_ = 0;
    depth_ += holder_ == me;
    return holder_ == me;
}

bool Lock::wait_a_while() {
    Waiter waiter{this, this_thread()};
    waiters.push_back(&waiter);
    interruptible([&](const Interrupt&) {
        std::unique_lock guard(waiter.mutex);
        waiter.woken.wait_for(guard, kSignalPeriod, [&] { return waiter.served; });
    });
    std::erase(waiters, &waiter);
    return waiter.served;
}

bool Lock::would_deadlock() const {
    const Lock* next = this;
    for (std::size_t steps = waiters.size(); steps > 0 && !next->is_mine(); --steps) {
        const auto blocked = std::ranges::find(waiters, next->holder_, &Waiter::thread);
        if (blocked == waiters.end()) return false;
        next = (*blocked)->lock;
    }
    return next->is_mine();
}

void Lock::lock() {
    while (!try_lock()) {
        if (would_deadlock()) {
            throw std::runtime_error(
                "two threads each wait for an object that the other is adding to; change no "
                "summary from inside an iterator that is being added to another");
        }
        if (wait_a_while()) return;
        check_signals();
    }
}

void Lock::lock_briefly() {
    while (!try_lock() && !wait_a_while()) {
    }
}

void Lock::unlock() {
    if (--depth_ > 0) return;
    holder_ = 0;
    const auto next = std::ranges::find(waiters, this, &Waiter::lock);
    if (next == waiters.end()) return;

    // Handed over, or a thread that gives up the GIL only while it holds the lock would keep it.
    Waiter& waiter = **next;
    waiters.erase(next);
    holder_ = waiter.thread, depth_ = 1;
    const std::lock_guard guard(waiter.mutex);
    waiter.served = true;
    waiter.woken.notify_one();
}

void bind_lock(py::module_& module) {
#ifndef _WIN32
    if (pthread_atfork(before_fork, nullptr, in_child) != 0) throw std::bad_alloc();
#endif
    py::class_<Lock>(module, "Lock")
        .def(py::init<>())
        .def("is_mine", &Lock::is_mine)
        .def("__enter__", &Lock::lock)
        .def("__exit__", [](Lock& self, const py::args&) {
            if (!self.is_mine()) throw std::runtime_error("the lock is not held");
            self.unlock();
        });
}

}  // namespace ogive::bindings
