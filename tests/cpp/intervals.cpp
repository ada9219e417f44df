#include <cmath>
#include <random>

#include "check.hpp"
#include "common/special.hpp"
#include "ogive/ogive.hpp"

using namespace ogive;

namespace {

/// Uniform values, each repeated: the median and the mean are 0.5.
std::vector<double> repeated(std::mt19937_64& random, std::size_t n, std::size_t times) {
    std::vector<double> values;
    while (values.size() < n) values.resize(values.size() + times, (random() >> 11) * 0x1p-53);
    return values;
}

bool covers(const Estimate& found) { return found.low <= 0.5 && 0.5 <= found.high; }
bool near(double found, double expected) { return std::abs(found / expected - 1) < 1e-9; }

}  // namespace

TEST(intervals_cover_on_dependent_values_unless_told_to_ignore_that) {
    std::mt19937_64 random(1);
    constexpr IntervalOptions ignoring{.dependence = Dependence::ignore};
    int allowed = 0, ignored = 0;
    for (int run = 0; run < 100; ++run) {
        const auto values = repeated(random, 20'000, 25);
        IQAgent agent(200);
        Moments moments;
        agent.add(values);
        moments.add(values);
        for (const Estimate& found : {agent.interval(0.5), moments.interval()}) {
            allowed += covers(found);
            CHECK(found.dependent && found.effective_sample_size < 20'000 / 5);
        }
        ignored += covers(agent.interval(0.5, ignoring)) + covers(moments.interval(ignoring));
    }
    CHECK(allowed >= 180 && ignored <= 90);
}

TEST(bad_intervals_are_refused) {
    IQAgent agent;
    CHECK(is_refused([&] { agent.interval(0.5); }));
    agent.add(1.0);
    for (const double p : {0.0, 1.0, double{NAN}}) CHECK(is_refused([&] { agent.interval(p); }));
    CHECK(is_refused([&] { agent.interval(0.5, {.confidence_level = 95}); }));
}

TEST(special_functions_have_scipy_s_values) {
    using namespace detail;
    CHECK(near(incomplete_beta(0.5, 0.5, 0.25, 0.75), 0.3333333333333));
    CHECK(near(incomplete_beta(30, 2.5, 0.875, 0.125), 0.1451360672872));
    CHECK(near(incomplete_beta(4000, 12000, 0.2421875, 0.7578125), 0.01085717074792));
    CHECK(std::abs(gamma_tail(0.5, 3) / 0.01430587843543 - 1) < 1e-3);
    CHECK(std::abs(gamma_tail(200, 170) / 0.9865814199098 - 1) < 1e-3);
    CHECK(std::abs(gamma_tail(12, 60) / 9.702880449662e-15 - 1) < 1e-3);
    CHECK(near(fisher_tail(4, 28, 3.5), 0.01941109521443));
    CHECK(near(normal_multiple(0.025), 1.95996398454));
    CHECK(near(normal_multiple(1e-12), 7.034483825301));
    CHECK(near(normal_multiple(0.9), -1.281551565545));
    CHECK(near(student_multiple(0.025, 1), 12.70620473617));
    CHECK(near(student_multiple(1e-06, 7.5), 13.05216975982));
    CHECK(near(student_multiple(0.025, 1000000.0), 1.959966356814));
}
