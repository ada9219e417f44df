// NumPy arrays as spans. The Python layer has converted them; here they are only verified.
#pragma once

#include <pybind11/numpy.h>

#include <span>
#include <vector>

#include "gil.hpp"

namespace ogive::bindings {

template <class T>
bool holds(py::handle array) {
    return py::array_t<T, py::array::c_style>::check_(array);
}

template <class T>
bool is_readable(py::handle object) {
    if (!holds<T>(object)) return false;
    const auto array = py::reinterpret_borrow<py::array>(object);
    return array.size() == 0 || reinterpret_cast<std::uintptr_t>(array.data()) % alignof(T) == 0;
}

template <class T>
std::span<const T> span_of(py::handle object) {
    if (!is_readable<T>(object)) {
        throw py::type_error("expected an aligned, contiguous array of a native type");
    }
    const auto array = py::reinterpret_borrow<py::array>(object);
    return {static_cast<const T*>(array.data()), static_cast<std::size_t>(array.size())};
}

template <class T>
std::span<T> writable_span_of(py::array array) {
    const std::size_t size = span_of<T>(array).size();
    return {static_cast<T*>(array.mutable_data()), size};
}

/// A copy, of one dimension.
template <class T>
py::array_t<T> array_of(const std::vector<T>& values) {
    return py::array_t<T>(std::ssize(values), values.data());
}

inline py::array_t<double> shaped_like(const py::array& array) {
    return py::array_t<double>(
        std::vector<py::ssize_t>(array.shape(), array.shape() + array.ndim()));
}

/// An array of f(x) for each x of a float64 array.
template <class Function>
py::array_t<double> map_array(const py::array& array, Function f) {
    const auto in = span_of<double>(array);
    auto result = shaped_like(array);
    double* out = result.mutable_data();
    in_strides(in.size(), 16384, [&](std::size_t start, std::size_t length) {
        for (std::size_t i = start; i < start + length; ++i) out[i] = f(in[i]);
    });
    return result;
}

}  // namespace ogive::bindings
