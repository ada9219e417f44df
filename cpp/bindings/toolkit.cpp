// The loops of og.random, ks_test and og.mcmc.
#include <cmath>

#include "arrays.hpp"
#include "bindings.hpp"
#include "variates/guide_table.hpp"
#include "variates/kolmogorov.hpp"
#include "variates/lcg.hpp"

namespace ogive::bindings {
namespace {

/// The distances above and below that measure(scratch, i) gives, for each i below `rows`.
template <class Measure>
py::array_t<double> distances_of(std::size_t rows, Measure measure) {
    py::array_t<double> result({std::size_t{2}, rows});
    double* out = result.mutable_data();
    interruptible([&](const Interrupt& interrupt) {
        Kolmogorov scratch;
        for (std::size_t i = 0; i < rows; ++i) {
            if (i % 64 == 0) interrupt.check();
            const Distances distances = measure(scratch, i);
            out[i] = distances.above;
            out[rows + i] = distances.below;
        }
    });
    return result;
}

py::array_t<double> kolmogorov(const py::array& matrix) {
    const auto u = span_of<double>(matrix);
    if (matrix.ndim() != 2 || u.empty()) throw py::value_error("expected a matrix");
    const auto n = static_cast<std::size_t>(matrix.shape(1));
    return distances_of(u.size() / n, [&](Kolmogorov& scratch, std::size_t i) {
        return scratch(u.subspan(i * n, n));
    });
}

py::array_t<double> kolmogorov_null(std::uint64_t key, std::size_t rows, std::size_t n) {
    return distances_of(rows, [&](Kolmogorov& scratch, std::size_t i) {
        return scratch.of_uniform(RandomStream(key, i), n);
    });
}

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

void bind_toolkit(py::module_& module) {
    using Word = std::uint64_t;
    py::class_<AffineMap>(module, "AffineMap")
        .def(py::init<Word, Word, Word>())
        .def("jump",
             [](const AffineMap& self, Word state, std::string_view k) {
                 return self.power({reinterpret_cast<const std::uint8_t*>(k.data()), k.size()})(
                     state);
             })
        .def("iterate", [](const AffineMap& self, Word state, py::ssize_t n) {
            py::array_t<Word> result(n);
            const auto states = writable_span_of<Word>(result);
            in_strides(states.size(), 65536, [&](std::size_t start, std::size_t length) {
                self.iterate(start > 0 ? states[start - 1] : state, states.subspan(start, length));
            });
            return result;
        });
    py::class_<GuideTable>(module, "GuideTable")
        .def(py::init([](py::handle cdf) { return GuideTable(span_of<double>(cdf)); }))
        .def("find", [](const GuideTable& self, py::handle u_array) {
            const auto u = span_of<double>(u_array);
            py::array_t<std::int64_t> result(std::ssize(u));
            std::int64_t* out = result.mutable_data();
            in_strides(u.size(), 16384, [&](std::size_t start, std::size_t length) {
                self.find(u.subspan(start, length), out + start);
            });
            return result;
        });
    module.def("kolmogorov", kolmogorov);
    module.def("kolmogorov_null", kolmogorov_null);
    module.def("random_walk", random_walk);
}

}  // namespace ogive::bindings
