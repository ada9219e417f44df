#include "rolling/rolling.hpp"

#include <bit>

#include "arrays.hpp"
#include "bindings.hpp"
#include "exact/rows.hpp"

namespace ogive::bindings {
namespace {

/// From (times or None, behind, ahead, centered).
Window window_of(const py::tuple& window, std::size_t length) {
    const auto by_time = [&]<class Time>(Time) -> Window {
        const auto times = span_of<Time>(window[0]);
        if (times.size() != length) throw py::value_error("expected one time for each value");
        return TimeWindow<Time>{times, window[1].cast<Time>(), window[2].cast<Time>(),
                                window[3].cast<bool>()};
    };
    if (window[0].is_none())
        return CountWindow{window[1].cast<std::size_t>(), window[2].cast<std::size_t>()};
    return holds<double>(window[0]) ? by_time(double{}) : by_time(std::uint64_t{});
}

template <class T>
Rolling::Read reader(Rows<T> rows) {
    return [rows = std::move(rows)](std::size_t row, std::size_t start, std::span<double> to) {
        constexpr std::size_t kPiece = 1024;
        T scratch[kPiece];
        for (std::size_t done = 0; done < to.size(); done += kPiece) {
            const std::size_t n = std::min(kPiece, to.size() - done);
            const T* values = rows.read(row, start + done, n, scratch);
            if constexpr (std::is_same_v<T, double>) std::copy_n(values, n, &to[done]);
            else
                for (std::size_t i = 0; i < n; ++i) to[done + i] = rows.real(values[i]);
        }
    };
}

/// Reads along the last axis.
Rolling::Read reader(const py::array& array) {
    const py::dtype dtype = array.dtype();
    const char foreign = std::endian::native == std::endian::little ? '>' : '<';
    const Encoding encoding{dtype.kind(), static_cast<std::size_t>(dtype.itemsize()),
                            dtype.byteorder() == foreign};
    std::vector<Axis> across;
    for (py::ssize_t i = 0; i < array.ndim(); ++i) {
        across.push_back({static_cast<std::size_t>(array.shape(i)), array.strides(i)});
    }
    const std::vector<Axis> along{across.back()};
    across.pop_back();
    const auto as = [&]<class T>(T) {
        return reader(Rows<T>(array.data(), encoding, across, along));
    };
    if (Rows<double>::reads(encoding)) return as(double{});
    if (Rows<float>::reads(encoding)) return as(float{});
    return Rows<std::int64_t>::reads(encoding) ? as(std::int64_t{}) : as(std::int32_t{});
}

}  // namespace

void bind_rolling(py::module_& module) {
    module.def("rolling_quantiles",
               [](const py::array& array, py::handle probabilities, const py::tuple& window,
                  std::size_t min_periods, int method, int nan_policy, std::size_t workers) {
                   const auto p = span_of<double>(probabilities);
                   const auto length = static_cast<std::size_t>(array.shape(array.ndim() - 1));
                   const auto size = static_cast<std::size_t>(array.size());
                   const Rolling rolling{size / std::max<std::size_t>(length, 1),
                                         length,
                                         reader(array),
                                         window_of(window, length),
                                         min_periods,
                                         QuantileMethod{method},
                                         static_cast<NanPolicy>(nan_policy)};
                   py::array_t<double> result({std::ssize(p), array.size()});
                   double* out = result.mutable_data();
                   if (size * p.size() < kWorthReleasing) rolling.quantiles(p, {}, out);
                   else
                       interruptible([&](const Interrupt& interrupt) {
                           rolling.quantiles(p, {workers, interrupt}, out);
                       });
                   return result;
               });
}

}  // namespace ogive::bindings
