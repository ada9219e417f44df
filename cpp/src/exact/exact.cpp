// The public calls on one row of the engine.
#include "ogive/exact.hpp"

#include "exact/engine.hpp"

namespace ogive {
namespace {

template <class T>
Rows<T> row_of(std::span<const T> values) {
    return {values.data(), {'f', sizeof(T), false}, {}, {{values.size(), sizeof(T)}}};
}

template <class T>
std::vector<double> quantiles_of(std::span<const T> values, std::span<const double> p,
                                 QuantileMethod method, NanPolicy nan_policy) {
    std::vector<double> result(p.size());
    Exact<T>{row_of(values), nan_policy, {}}.quantiles(p, method, result.data());
    return result;
}

template <class T>
T order_statistic(std::span<const T> values, std::int64_t k, NanPolicy nan_policy) {
    T result{};
    Exact<T>{row_of(values), nan_policy, {}}.order_statistics({&k, 1}, &result);
    return result;
}

}  // namespace

double quantile(std::span<const double> values, double p, QuantileMethod method,
                NanPolicy nan_policy) {
    return quantiles_of(values, {&p, 1}, method, nan_policy)[0];
}

std::vector<double> quantiles(std::span<const double> values, std::span<const double> p,
                              QuantileMethod method, NanPolicy nan_policy) {
    return quantiles_of(values, p, method, nan_policy);
}

double select(std::span<const double> values, std::int64_t k, NanPolicy nan_policy) {
    return order_statistic(values, k, nan_policy);
}

double quantile(std::span<const float> values, double p, QuantileMethod method,
                NanPolicy nan_policy) {
    return quantiles_of(values, {&p, 1}, method, nan_policy)[0];
}

std::vector<double> quantiles(std::span<const float> values, std::span<const double> p,
                              QuantileMethod method, NanPolicy nan_policy) {
    return quantiles_of(values, p, method, nan_policy);
}

float select(std::span<const float> values, std::int64_t k, NanPolicy nan_policy) {
    return order_statistic(values, k, nan_policy);
}

}  // namespace ogive
