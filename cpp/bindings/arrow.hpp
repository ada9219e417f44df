// Reading a column through Arrow's C stream interface, which fixes these layouts.
#pragma once

#include <cstdint>
#include <string_view>

#include "gil.hpp"

namespace ogive::bindings::arrow {

struct Schema {
    const char *format, *name, *metadata;
    std::int64_t flags, n_children;
    Schema **children, *dictionary;
    void (*release)(Schema*);
    void* private_data;
};

struct Array {
    std::int64_t length, null_count, offset, n_buffers, n_children;
    const void** buffers;
    Array **children, *dictionary;
    void (*release)(Array*);
    void* private_data;
};

struct Stream {
    int (*get_schema)(Stream*, Schema*);
    int (*get_next)(Stream*, Array*);
    const char* (*get_last_error)(Stream*);
    void (*release)(Stream*);
    void* private_data;
};

/// Holds the first array of the stream that `__arrow_c_stream__` gave.
struct FirstArray {
    explicit FirstArray(const py::capsule& capsule) {
        auto* stream =
            static_cast<Stream*>(PyCapsule_GetPointer(capsule.ptr(), "arrow_array_stream"));
        if (stream == nullptr) throw py::error_already_set();
        if (stream->release == nullptr || stream->get_schema(stream, &schema) != 0) schema = {};
        else if (stream->get_next(stream, &array) != 0) array = {};
    }
    FirstArray(const FirstArray&) = delete;
    ~FirstArray() {
        if (array.release != nullptr) array.release(&array);
        if (schema.release != nullptr) schema.release(&schema);
    }

    /// False if there is no array.
    bool has_format(std::string_view format) const {
        return array.release != nullptr && schema.format == format;
    }

    Schema schema{};
    Array array{};
};

}  // namespace ogive::bindings::arrow
