// Running native code without the GIL, and answering Ctrl-C meanwhile.
#pragma once

#include <pybind11/pybind11.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <thread>

#include "common/interrupt.hpp"

namespace ogive::bindings {

namespace py = pybind11;

/// How long native code may run between two looks at pending signals.
inline constexpr std::chrono::milliseconds kSignalPeriod{25};

/// Below this many values, handing the GIL over costs more than the work.
inline constexpr std::size_t kWorthReleasing = 2048;

inline void check_signals() {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

/// Before Python 3.14, a daemon thread that asks for the GIL at exit is ended by unwinding its
/// stack, which aborts the process under py::gil_scoped_release. This parks the thread instead,
/// as 3.14 does.
inline void retake_gil(PyThreadState* state) {
    struct ParkOnUnwind {
        bool armed = true;
        ~ParkOnUnwind() {
            while (armed) std::this_thread::sleep_for(std::chrono::hours(1));
        }
    } park;
    PyEval_RestoreThread(state);
    park.armed = false;
}

/// Runs body(interrupt) without the GIL. Checking the interrupt lets signal handlers run, and
/// throws what they raise.
template <class Body>
void interruptible(Body&& body) {
    std::exception_ptr error;
    PyThreadState* state = PyEval_SaveThread();
    std::chrono::steady_clock::time_point due{};
    auto check = [&] {
        const auto now = std::chrono::steady_clock::now();
        if (now < due) return;
        if (due.time_since_epoch().count() != 0) {  // the first check only starts the clock
            retake_gil(state);
            const bool raised = PyErr_CheckSignals() != 0;
            const auto signal = raised ? std::make_exception_ptr(py::error_already_set()) : nullptr;
            state = PyEval_SaveThread();
            if (signal) std::rethrow_exception(signal);
        }
        due = std::chrono::steady_clock::now() + kSignalPeriod;
    };
    try {
        body(Interrupt::calling(check));
    } catch (...) {
        error = std::current_exception();
    }
    retake_gil(state);
    if (error) std::rethrow_exception(error);
}

/// The bodies of `without_gil` that are running. A fork waits for them.
inline std::atomic<int> brief_jobs = 0;

/// For work that needs no look at signals, and waits for nothing.
template <class Body>
void without_gil(Body&& body) {
    ++brief_jobs;
    interruptible([&](const Interrupt&) {
        struct Finish {
            ~Finish() { --brief_jobs; }
        } finish;
        body();
    });
}

template <class Body>
void without_gil_if(bool worthwhile, Body&& body) {
    worthwhile ? without_gil(body) : body();
}

/// Calls body(start, length) over 0..n in strides, each of which must take well under a second.
template <class Body>
void in_strides(std::size_t n, std::size_t stride, Body&& body) {
    if (n < std::min(stride, kWorthReleasing)) return body(std::size_t{0}, n);
    interruptible([&](const Interrupt& interrupt) {
        for (std::size_t start = 0; start < n; start += stride) {
            interrupt.check();
            body(start, std::min(stride, n - start));
        }
    });
}

}  // namespace ogive::bindings
