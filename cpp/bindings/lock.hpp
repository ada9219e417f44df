// A lock among Python threads that survives a fork and refuses to deadlock.
//
// Locks are taken in this order: a group's turn, its storing, a summary's turn, a group's view, a
// summary's value. Only users' code that runs inside an `add`, such as a generator, can take them
// otherwise.
#pragma once

#include <cstdint>

namespace ogive::bindings {

/// Every call needs the GIL, which guards all locks; waiting gives it up. Waiters are served in
/// order. After a fork, what the other threads held is free in the child.
class Lock {
public:
    Lock() = default;
    Lock(const Lock&) = delete;

    /// The holder may lock again. Waiting answers Ctrl-C, and throws std::runtime_error if it could
    /// never end.
    void lock();

    /// For a lock whose holders run no Python code and wait for no turn. It runs no signal handler.
    void lock_briefly();

    void unlock();

    bool is_held() const { return holder_ != 0 && is_alive(holder_); }
    bool is_mine() const;

private:
    static bool is_alive(std::uint64_t thread);
    bool try_lock();
    bool wait_a_while();
    bool would_deadlock() const;

    std::uint64_t holder_ = 0;  // a thread's number, which no other thread ever gets
    std::uint32_t depth_ = 0;
};

/// Holds a lock by `lock_briefly`.
class BriefHold {
public:
    explicit BriefHold(Lock& lock) : lock_(lock) { lock.lock_briefly(); }
    BriefHold(const BriefHold&) = delete;
    ~BriefHold() { lock_.unlock(); }

private:
    Lock& lock_;
};

}  // namespace ogive::bindings
