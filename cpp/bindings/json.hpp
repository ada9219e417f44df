#pragma once

#include <pybind11/pybind11.h>

namespace ogive::bindings {

void bind_json(pybind11::module_& module);

}  // namespace ogive::bindings
