// An array of any real type and layout, seen as rows of the selection engine's types.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ogive {

struct Axis {
    std::size_t length;
    std::ptrdiff_t stride;  // in bytes
};

/// How one value is stored. `kind` is NumPy's: 'f', 'i', 'u' or 'b'.
struct Encoding {
    char kind;
    std::size_t size;
    bool swapped;  // not in this machine's byte order
};

/// Each encoding is read as the narrowest T that holds it. The exception is uint64, which is read
/// as std::int64_t less 2^63.
template <class T>
class Rows {
public:
    static bool reads(const Encoding& encoding);

    /// The `across` axes number the rows in C order, and the `along` axes lie within each, in
    /// whichever order is quickest to read.
    Rows(const void* data, const Encoding& encoding, std::vector<Axis> across,
         std::vector<Axis> along);

    std::size_t count() const { return count_; }
    std::size_t length() const { return length_; }

    /// Gives n values of a row from `start` on: in place if they are stored as T, else in
    /// `scratch`.
    const T* read(std::size_t row, std::size_t start, std::size_t n, T* scratch) const;

    /// The number that a value read stands for.
    double real(T value) const {
        if (!offset_) return static_cast<double>(value);
        return static_cast<double>(static_cast<std::uint64_t>(value) ^ (std::uint64_t{1} << 63));
    }

private:
    using Load = void (*)(const char* from, std::ptrdiff_t stride, std::size_t n, T* to);

    const char* data_;
    std::vector<Axis> across_;
    std::vector<Axis> along_;  // never empty
    std::size_t count_ = 1;
    std::size_t length_ = 1;
    Load load_;
    bool contiguous_;
    bool offset_;
};

}  // namespace ogive
