// The loops of ks_test.
#include "variates/kolmogorov.hpp"
#include "arrays.hpp"
#include "bindings.hpp"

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

}  // namespace

void bind_kolmogorov(py::module_& module) {
    module.def("kolmogorov", kolmogorov);
    module.def("kolmogorov_null", kolmogorov_null);
}

}  // namespace ogive::bindings
