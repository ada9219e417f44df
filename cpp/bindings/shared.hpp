// A core object that Python threads may share.
#pragma once

#include <mutex>
#include <stdexcept>
#include <thread>
#include <utility>

#include "gil.hpp"

namespace ogive::bindings {

/// Writers take turns. A long change works on a copy that replaces the value at the end, so readers
/// never wait for it, and a failure or Ctrl-C leaves no trace. Call with the GIL; nobody waits for
/// a lock while holding it.
template <class T>
class Shared {
    class Turn;

public:
    explicit Shared(T value) : value_(std::move(value)) {}
    virtual ~Shared() = default;

    /// `body` must not run Python code.
    template <class Body>
    auto read(Body&& body) const {
        std::unique_lock lock(value_mutex_, std::try_to_lock);
        if (!lock) without_gil([&] { lock.lock(); });
        catch_up(value_);
        return body(std::as_const(value_));
    }

    T copy() const {
        return read([](const T& value) { return value; });
    }

    /// For a short change that is all or nothing by itself. `body` must not run Python code.
    template <class Body>
    void change(Body&& body) {
        const Turn turn(*this);
        read([&](const T&) { body(value_); });
    }

    /// A copy to work on, with the right to write.
    class Draft {
    public:
        explicit Draft(Shared& shared) : shared_(shared), turn_(shared), value_(shared.copy()) {}

        T& value() { return value_; }
        void commit() {
            shared_.read([&](const T&) { shared_.value_ = std::move(value_); });
        }

    private:
        Shared& shared_;
        Turn turn_;
        T value_;
    };

    /// For a change that is long, or runs Python code.
    template <class Body>
    void transact(Body&& body) {
        Draft draft(*this);
        body(draft.value());
        check_signals();
        draft.commit();
    }

protected:
    bool has_writer() const { return writer_ != std::thread::id(); }

    /// Applies changes that were put off. Runs with the GIL, before anything sees the value.
    virtual void catch_up(T& value) const = 0;

private:
    /// The right to write.
    class Turn {
    public:
        explicit Turn(Shared& shared)
            : lock_(shared.writer_mutex_, std::defer_lock), writer_(shared.writer_) {
            const auto me = std::this_thread::get_id();
            if (writer_ == me) {
                throw std::runtime_error("an object cannot be changed from inside its own add");
            }
            bool locked = lock_.try_lock();
            while (!locked) {
                check_signals();
                without_gil([&] { locked = lock_.try_lock_for(kSignalPeriod); });
            }
            writer_ = me;
        }
        ~Turn() { writer_ = std::thread::id(); }

    private:
        std::unique_lock<std::timed_mutex> lock_;
        std::thread::id& writer_;
    };

    mutable T value_;
    mutable std::mutex value_mutex_;
    std::timed_mutex writer_mutex_;
    std::thread::id writer_;  // guarded by the GIL
};

}  // namespace ogive::bindings
