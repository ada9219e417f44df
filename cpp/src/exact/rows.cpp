#include "exact/rows.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <functional>
#include <stdexcept>
#include <type_traits>

namespace ogive {
namespace {

struct Half {
    std::uint16_t bits;
};
struct Truth {
    std::uint8_t byte;
};

template <class T, class Stored>
T decode(Stored stored) {
    if constexpr (std::is_same_v<Stored, Half>) {
        const int exponent = stored.bits >> 10 & 31;
        const int fraction = stored.bits & 1023;
        const float magnitude = exponent == 31
                                    ? (fraction ? NAN : INFINITY)
                                    : static_cast<float>(fraction + (exponent ? 1024 : 0)) *
                                          static_cast<float>(1 << std::max(exponent, 1)) * 0x1p-25f;
        return stored.bits >> 15 ? -magnitude : magnitude;
    } else if constexpr (std::is_same_v<Stored, Truth>) {
        return stored.byte != 0;
    } else if constexpr (std::is_same_v<Stored, std::uint64_t>) {
        return static_cast<T>(stored ^ (std::uint64_t{1} << 63));
    } else {
        return stored;
    }
}

template <class T, class Stored, bool Swapped>
void load(const char* from, std::ptrdiff_t stride, std::size_t n, T* to) {
    const auto copy = [&](auto step) {
        for (std::size_t i = 0; i < n; ++i) {
            std::array<char, sizeof(Stored)> bytes;
            std::memcpy(bytes.data(), from + static_cast<std::ptrdiff_t>(i) * step, bytes.size());
            if constexpr (Swapped) std::ranges::reverse(bytes);
            to[i] = decode<T>(std::bit_cast<Stored>(bytes));
        }
    };
    using Dense = std::integral_constant<std::ptrdiff_t, sizeof(Stored)>;  // so that it vectorises
    !Swapped&& stride == Dense::value ? copy(Dense{}) : copy(stride);
}

/// The loader for an encoding, or null if that is not read as T.
template <class T>
auto loader(const Encoding& encoding) {
    decltype(&load<T, T, false>) found = nullptr;
    const auto offer = [&]<class Stored>(char kind, Stored) {
        if (kind != encoding.kind || sizeof(Stored) != encoding.size) return;
        found = encoding.swapped ? load<T, Stored, true> : load<T, Stored, false>;
    };
    offer(std::is_floating_point_v<T> ? 'f' : 'i', T{});
    if constexpr (std::is_same_v<T, float>) offer('f', Half{});
    if constexpr (std::is_same_v<T, std::int64_t>) {
        offer('u', std::uint64_t{});
        offer('u', std::uint32_t{});
    }
    if constexpr (std::is_same_v<T, std::int32_t>) {
        offer('i', std::int16_t{});
        offer('u', std::uint16_t{});
        offer('i', std::int8_t{});
        offer('u', std::uint8_t{});
        offer('b', Truth{});
    }
    return found;
}

/// Puts the axes in memory order and joins those that continue one another.
std::vector<Axis> simplify(std::vector<Axis> axes) {
    std::erase_if(axes, [](const Axis& axis) { return axis.length == 1; });
    if (axes.empty()) return {{1, 0}};
    std::ranges::sort(axes, std::greater(), [](const Axis& axis) { return std::abs(axis.stride); });
    for (std::size_t i = axes.size() - 1; i > 0; --i) {
        const auto [length, stride] = axes[i];
        if (axes[i - 1].stride != stride * static_cast<std::ptrdiff_t>(length)) continue;
        axes[i - 1] = {axes[i - 1].length * length, stride};
        axes.erase(axes.begin() + static_cast<std::ptrdiff_t>(i));
    }
    return axes;
}

std::ptrdiff_t offset_of(const std::vector<Axis>& axes, std::size_t index) {
    std::ptrdiff_t offset = 0;
    for (std::size_t i = axes.size(); i-- > 0;) {
        const std::size_t outer = i > 0 ? index / axes[i].length : 0;
        offset += static_cast<std::ptrdiff_t>(index - outer * axes[i].length) * axes[i].stride;
        index = outer;
    }
    return offset;
}

}  // namespace

template <class T>
bool Rows<T>::reads(const Encoding& encoding) {
    return loader<T>(encoding) != nullptr;
}

template <class T>
Rows<T>::Rows(const void* data, const Encoding& encoding, std::vector<Axis> across,
              std::vector<Axis> along)
    : data_(static_cast<const char*>(data)),
      across_(std::move(across)),
      along_(simplify(std::move(along))),
      load_(loader<T>(encoding)),
      contiguous_(load_ == load<T, T, false> && along_.size() == 1 &&
                  along_[0].stride == sizeof(T)),
      offset_(encoding.kind == 'u' && encoding.size == 8) {
    if (load_ == nullptr) throw std::invalid_argument("the values are not of this type");
    for (const Axis& axis : across_) count_ *= axis.length;
    for (const Axis& axis : along_) length_ *= axis.length;
}

template <class T>
const T* Rows<T>::read(std::size_t row, std::size_t start, std::size_t n, T* scratch) const {
    const char* first = data_ + offset_of(across_, row);
    if (contiguous_ && reinterpret_cast<std::uintptr_t>(first) % alignof(T) == 0) {
        return reinterpret_cast<const T*>(first) + start;
    }
    const Axis& inner = along_.back();
    for (std::size_t done = 0, run; done < n; done += run) {
        const std::size_t index = start + done;
        run = std::min(n - done, inner.length - (along_.size() > 1 ? index % inner.length : index));
        load_(first + offset_of(along_, index), inner.stride, run, scratch + done);
    }
    return scratch;
}

template class Rows<double>;
template class Rows<float>;
template class Rows<std::int64_t>;
template class Rows<std::int32_t>;

}  // namespace ogive
