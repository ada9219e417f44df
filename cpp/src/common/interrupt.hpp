// How long work is stopped from outside.
#pragma once

namespace ogive {

/// Long work calls this every few milliseconds, and is abandoned if it throws.
class Interrupt {
public:
    Interrupt() = default;
    Interrupt(void (*function)(void*), void* context) : function_(function), context_(context) {}

    /// `callable` must outlive the result.
    template <class Callable>
    static Interrupt calling(Callable& callable) {
        return {[](void* context) { (*static_cast<Callable*>(context))(); }, &callable};
    }

    void check() const;

private:
    void (*function_)(void*) = nullptr;
    void* context_ = nullptr;
};

}  // namespace ogive
