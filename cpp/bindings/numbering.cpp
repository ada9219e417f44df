// Numbering a column of keys.
#include "streams/group/numbering.hpp"

#include "arrays.hpp"
#include "arrow.hpp"
#include "bindings.hpp"

namespace ogive::bindings {
namespace {

/// Gives the codes of n keys, and the position of each code's first key.
template <class Number>
py::tuple numbered(std::size_t n, Number number) {
    py::array_t<std::uint32_t> codes(static_cast<py::ssize_t>(n));
    const auto out = writable_span_of<std::uint32_t>(codes);
    std::vector<std::int64_t> firsts;
    interruptible([&](const Interrupt& interrupt) { firsts = number(out, interrupt); });
    return py::make_tuple(codes, array_of(firsts));
}

py::tuple number_array(const py::array& keys) {
    if (keys.ndim() != 1 || !(keys.flags() & py::array::c_style)) {
        throw py::type_error("expected a contiguous array of one dimension");
    }
    const void* data = keys.data();
    const auto width = static_cast<std::size_t>(keys.itemsize());
    return numbered(static_cast<std::size_t>(keys.size()), [&](auto out, const Interrupt& check) {
        return number_keys(data, width, out, check);
    });
}

template <class Offset>
py::tuple number_text_array(py::handle byte_array, py::handle offset_array) {
    const auto bytes = span_of<std::uint8_t>(byte_array);
    const auto offsets = span_of<Offset>(offset_array);
    if (offsets.empty()) throw py::value_error("expected an offset");
    const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    return numbered(offsets.size() - 1, [&](auto out, const Interrupt& check) {
        return number_texts(text, offsets.data(), out, check);
    });
}

/// Gives None unless the stream's first array holds views of texts, none of them null.
py::object number_view_stream(const py::capsule& capsule) {
    const arrow::FirstArray first(capsule);
    const arrow::Array& array = first.array;
    if (!first.has_format("vu") || array.null_count != 0 || array.n_buffers < 3) return py::none();
    // The buffers are the validity, the views, those of the texts, and the sizes of the last.
    const auto* sizes = static_cast<const std::int64_t*>(array.buffers[array.n_buffers - 1]);
    std::vector<std::string_view> buffers;
    for (std::int64_t i = 0; i < array.n_buffers - 3; ++i) {
        buffers.emplace_back(static_cast<const char*>(array.buffers[i + 2]),
                             static_cast<std::size_t>(sizes[i]));
    }
    const char* views = static_cast<const char*>(array.buffers[1]) + 16 * array.offset;
    return numbered(static_cast<std::size_t>(array.length), [&](auto out, const Interrupt& check) {
        return number_views(views, buffers, out, check);
    });
}

py::tuple number_objects(const py::tuple& keys) {
    py::array_t<std::uint32_t> codes(static_cast<py::ssize_t>(keys.size()));
    const auto out = writable_span_of<std::uint32_t>(codes);
    py::dict numbers;
    for (std::size_t i = 0; i < out.size(); ++i) {
        if (i % 65536 == 0) check_signals();
        PyObject* key = PyTuple_GET_ITEM(keys.ptr(), static_cast<py::ssize_t>(i));
        if (PyObject* known = PyDict_GetItemWithError(numbers.ptr(), key)) {
            out[i] = static_cast<std::uint32_t>(PyLong_AsSize_t(known));
        } else {
            if (PyErr_Occurred()) throw py::error_already_set();
            numbers[key] = out[i] = static_cast<std::uint32_t>(numbers.size());
        }
    }
    return py::make_tuple(codes, py::list(numbers));
}

}  // namespace

void bind_numbering(py::module_& module) {
    module.def("number_array", number_array);
    module.def("number_texts", [](py::handle bytes, py::handle offsets) {
        return holds<std::int32_t>(offsets) ? number_text_array<std::int32_t>(bytes, offsets)
                                            : number_text_array<std::int64_t>(bytes, offsets);
    });
    module.def("number_views", number_view_stream);
    module.def("number_objects", number_objects);
}

}  // namespace ogive::bindings
