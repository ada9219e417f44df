// The loop of mcmc.metropolis.
#include <cmath>
#include "arrays.hpp"
#include "bindings.hpp"

namespace ogive::bindings {
namespace {

/// Metropolis steps around a Python density, which is why this loop is not in the core. Anything
/// but a float below +inf goes through checked(result, point). Gives the states, the log density at
/// the last, and the number of moves.
py::tuple random_walk(const py::function& log_density, const py::function& checked,
                      const py::array& start, double height, const py::array& step_array,
                      py::handle log_u_array) {
    auto here = span_of<double>(start);
    const auto steps = span_of<double>(step_array);
    const auto log_u = span_of<double>(log_u_array);
    const std::size_t d = here.size();
    if (steps.size() != log_u.size() * d) throw py::value_error("unequal lengths");
    const std::vector<py::ssize_t> shape(start.shape(), start.shape() + start.ndim());
    const auto point_at = [&](const double* there) -> py::object {
        if (shape.empty()) return py::float_(*there);
        py::array_t<double> point(shape);
        std::copy_n(there, d, point.mutable_data());
        return point;
    };
    auto states = shaped_like(step_array);
    std::size_t moves = 0;
    for (std::size_t i = 0; i < log_u.size(); ++i) {
        double* there = states.mutable_data() + i * d;
        for (std::size_t j = 0; j < d; ++j) there[j] = here[j] + steps[i * d + j];
        const auto result = py::reinterpret_steal<py::object>(
            PyObject_CallOneArg(log_density.ptr(), point_at(there).ptr()));
        if (!result) throw py::error_already_set();
        double proposed = PyFloat_Check(result.ptr()) ? PyFloat_AS_DOUBLE(result.ptr()) : NAN;
        if (!(proposed < INFINITY)) proposed = checked(result, point_at(there)).cast<double>();
        if (log_u[i] < proposed - height) height = proposed, ++moves;
        else std::ranges::copy(here, there);
        here = {there, d};
    }
    return py::make_tuple(states, height, moves);
}

}  // namespace

void bind_random_walk(py::module_& module) { module.def("random_walk", random_walk); }

}  // namespace ogive::bindings
