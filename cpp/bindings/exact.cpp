#include "exact/engine.hpp"

#include <bit>
#include <optional>

#include "arrays.hpp"
#include "bindings.hpp"
#include "exact/by_key.hpp"

namespace ogive::bindings {
namespace {

using Ranks = std::span<const std::int64_t>;

/// The Python layer's account of a job. The last n_along axes of the array lie within a row.
struct Job {
    py::array array;
    py::ssize_t n_along;
    NanPolicy nan_policy;
    std::size_t workers;

    explicit Job(const py::tuple& job)
        : array(job[0].cast<py::array>()),
          n_along(job[1].cast<py::ssize_t>()),
          nan_policy(static_cast<NanPolicy>(job[2].cast<int>())),
          workers(std::max<std::size_t>(job[3].cast<std::size_t>(), 1)) {}

    template <class Body>
    void run(std::size_t work, Body&& body) const {
        if (work < kWorthReleasing) return body(Workers{});
        interruptible([&](const Interrupt& interrupt) { body(Workers{workers, interrupt}); });
    }
};

/// Gives the array that fill(exact, out) writes. Its type is Out, or the engine's for void, and its
/// size per_row values for each row, or a whole row for nullopt.
template <class Out, class Fill>
py::array compute(const py::tuple& description, std::optional<std::size_t> per_row, Fill fill) {
    const Job job(description);
    const py::dtype dtype = job.array.dtype();
    const char foreign = std::endian::native == std::endian::little ? '>' : '<';
    const Encoding encoding{dtype.kind(), static_cast<std::size_t>(dtype.itemsize()),
                            dtype.byteorder() == foreign};
    std::vector<Axis> across, along;
    for (py::ssize_t i = 0; i < job.array.ndim(); ++i) {
        (i < job.array.ndim() - job.n_along ? across : along)
            .push_back({static_cast<std::size_t>(job.array.shape(i)), job.array.strides(i)});
    }

    const auto as = [&]<class T>(T) -> py::array {
        const Rows<T> rows(job.array.data(), encoding, std::move(across), std::move(along));
        const std::size_t each = per_row.value_or(rows.length());
        py::array_t<std::conditional_t<std::is_void_v<Out>, T, Out>> result(
            {static_cast<py::ssize_t>(each), static_cast<py::ssize_t>(rows.count())});
        auto* out = result.mutable_data();
        job.run(rows.count() * (rows.length() + each), [&](const Workers& workers) {
            fill(Exact<T>{rows, job.nan_policy, workers}, out);
        });
        return result;
    };
    if (Rows<double>::reads(encoding)) return as(double{});
    if (Rows<float>::reads(encoding)) return as(float{});
    return Rows<std::int64_t>::reads(encoding) ? as(std::int64_t{}) : as(std::int32_t{});
}

/// From the codes, an array for the lacks, and the skipped key.
Keyed keyed_of(const py::tuple& keyed) {
    return {span_of<std::uint32_t>(keyed[0]),
            writable_span_of<std::uint8_t>(keyed[1].cast<py::array>()),
            keyed[2].cast<std::size_t>()};
}

void bind_by_key(py::module_& module) {
    module.def("quantiles_by", [](const py::tuple& job, const py::tuple& keyed,
                                  py::handle probabilities, int number, bool pick) {
        const Keyed keys = keyed_of(keyed);
        const auto p = span_of<double>(probabilities);
        const QuantileMethod method{number};
        const std::size_t size = keys.lacks.size() * p.size();
        if (pick) {
            return compute<void>(job, size, [&](const auto& exact, auto* out) {
                picked_quantiles_by(exact, keys, p, method, out);
            });
        }
        return compute<double>(job, size, [&](const auto& exact, double* out) {
            quantiles_by(exact, keys, p, method, out);
        });
    });
    module.def("weighted_quantiles_by", [](const py::tuple& description, py::handle weights,
                                           const py::tuple& keyed, py::handle probabilities) {
        const Job job(description);
        const Keyed keys = keyed_of(keyed);
        const auto values = span_of<double>(job.array);
        const auto w = span_of<double>(weights);
        const auto p = span_of<double>(probabilities);
        py::array_t<double> result({std::ssize(keys.lacks), std::ssize(p)});
        double* out = result.mutable_data();
        job.run(values.size() + static_cast<std::size_t>(result.size()),
                [&](const Workers& workers) {
                    weighted_quantiles_by(values, w, keys, p, job.nan_policy, workers, out);
                });
        return result;
    });
}

}  // namespace

void bind_exact(py::module_& module) {
    bind_by_key(module);
    module.def("quantiles",
               [](const py::tuple& job, py::handle probabilities, int number, bool pick) {
                   const auto p = span_of<double>(probabilities);
                   const QuantileMethod method{number};
                   if (pick) {
                       return compute<void>(job, p.size(), [&](const auto& exact, auto* out) {
                           exact.picked_quantiles(p, method, out);
                       });
                   }
                   return compute<double>(job, p.size(), [&](const auto& exact, double* out) {
                       exact.quantiles(p, method, out);
                   });
               });
    module.def("order_statistics", [](const py::tuple& job, py::handle ranks) {
        const Ranks k = span_of<std::int64_t>(ranks);
        return compute<void>(job, k.size(),
                             [&](const auto& exact, auto* out) { exact.order_statistics(k, out); });
    });
    module.def("partition", [](const py::tuple& job, py::handle ranks) {
        const Ranks k = span_of<std::int64_t>(ranks);
        return compute<void>(job, std::nullopt,
                             [&](const auto& exact, auto* out) { exact.partition(k, out); });
    });
    module.def("weighted_quantiles", [](const py::tuple& description, py::handle weights,
                                        py::handle probabilities) {
        const Job job(description);
        const auto values = span_of<double>(job.array);
        const auto w = span_of<double>(weights);
        const auto p = span_of<double>(probabilities);
        const auto length = static_cast<std::size_t>(job.array.shape(1));
        py::array_t<double> result({std::ssize(p), job.array.shape(0)});
        double* out = result.mutable_data();
        job.run(values.size() + static_cast<std::size_t>(result.size()),
                [&](const Workers& workers) {
                    weighted_quantiles(values, length, w, p, job.nan_policy, workers, out);
                });
        return result;
    });
}

}  // namespace ogive::bindings
