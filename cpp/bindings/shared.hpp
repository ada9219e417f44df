// A core object that Python threads may share.
#pragma once

#include <deque>
#include <stdexcept>
#include <utility>

#include "gil.hpp"
#include "lock.hpp"

namespace ogive::bindings {

/// Writers take turns. A long change works on a copy that replaces the value at the end, so readers
/// never wait for it, and a failure or Ctrl-C leaves no trace. Call with the GIL.
template <class T>
class Shared {
    class Turn;

public:
    explicit Shared(T value) : value_(std::move(value)) {}
    virtual ~Shared() = default;

    /// `body` must not run Python code.
    template <class Body>
    auto read(Body&& body) const {
        const BriefHold hold(value_lock_);
        catch_up(value_);
        return body(std::as_const(value_));
    }

    T copy() const {
        return read([](const T& value) { return value; });
    }

    /// Whether `borrow` would have to wait.
    bool is_busy() const { return value_lock_.is_held(); }

    /// The value itself, which nothing changes while `holds` lives. That must be brief.
    const T& borrow(std::deque<BriefHold>& holds) const {
        holds.emplace_back(value_lock_);
        catch_up(value_);
        return value_;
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

        /// While this is held, `commit` keeps the GIL.
        Lock& value_lock() { return shared_.value_lock_; }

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
    bool has_writer() const { return turn_.is_held(); }

    /// Applies changes that were put off. Runs with the GIL, before anything sees the value.
    virtual void catch_up(T& value) const = 0;

private:
    /// The right to write.
    class Turn {
    public:
        explicit Turn(Shared& shared) : lock_(shared.turn_) {
            if (lock_.is_mine()) {
                throw std::runtime_error("an object cannot be changed from inside its own add");
            }
            lock_.lock();
        }
        Turn(const Turn&) = delete;
        ~Turn() { lock_.unlock(); }

    private:
        Lock& lock_;
    };

    mutable T value_;
    mutable Lock value_lock_;
    Lock turn_;
};

}  // namespace ogive::bindings
