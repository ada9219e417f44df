#include <cmath>
#include <numeric>

#include "bounds.hpp"
#include "check.hpp"
#include "common/workers.hpp"
#include "data.hpp"
#include "ogive/ogive.hpp"
#include "ogive/window_agent.hpp"
#include "streams/iq/knot_counter.hpp"

using namespace ogive;

namespace {

/// Neither cuts, floats, storage nor a refused call change a bit.
template <class Summary>
void check_cuts(const Summary& empty, const std::vector<float>& values) {
    Summary whole = empty, cut = empty;
    whole.add(std::vector<double>(values.begin(), values.end()));
    for (std::size_t at = 0, n = 0; at < values.size(); at += n) {
        n = std::min(values.size() - at, 1 + at * 7 % 3001);
        std::vector<float> part(&values[at], &values[at] + n);
        cut.add(part);
        part.back() = NAN;
        CHECK(is_refused([&] { cut.add(part); }));
        cut = Summary::from_bytes(cut.to_bytes());
    }
    CHECK(cut.to_bytes() == whole.to_bytes());
}

}  // namespace

TEST(bounds_hold_also_after_merges) {
    for (const std::size_t size : {4, 50, 1000}) {
        IQAgent all(size);
        std::vector<double> everything;
        for (int pattern = 0; pattern < kPatterns; ++pattern) {
            auto values = values_of(pattern, 40'001);
            if (pattern % 3 == 1) values[99] = INFINITY, values[20'000] = -INFINITY;
            IQAgent agent(size);
            agent.add(values);
            check_bounds(*agent.distribution(), values);
            all.merge(agent);
            everything.insert(everything.end(), values.begin(), values.end());
        }
        check_bounds(*all.distribution(), everything);
    }
}

TEST(a_weight_of_two_is_two_values) {
    const auto values = values_of(0, 900);
    IQAgent weighted, twice;
    weighted.add(values, std::vector<double>(values.size(), 2));
    twice.add(values);
    twice.add(values);
    for (double p = 0; p < 1; p += 0.013) {
        CHECK(weighted.distribution()->quantile(p, kType1) ==
              twice.distribution()->quantile(p, kType1));
    }
}

TEST(no_summary_depends_on_how_its_stream_is_cut) {
    for (int pattern = 0; pattern < kPatterns; ++pattern) {
        const auto values = values_of<float>(pattern, 20'000);
        check_cuts(IQAgent(100), values);
        check_cuts(ClassicIQAgent(), values);
        check_cuts(HeapSelect(33), values);
        check_cuts(Moments(), values);
        check_cuts(WindowAgent(5000, 4, 30), values);
    }
}

TEST(a_heap_keeps_the_extremes) {
    for (int pattern = 0; pattern < kPatterns; ++pattern) {
        const auto values = values_of(pattern, 9999);
        HeapSelect heap(70, false);
        heap.add(values);
        CHECK(
            std::ranges::equal(*heap.ranking(), std::span<const double>(sorted(values)).first(70)));
    }
}

TEST(moments_of_whole_numbers_are_the_known_ones) {
    for (std::size_t n = 2; n < 1100; n += 13) {
        Moments moments;
        moments.add(values_of(2, n));
        const auto sums = moments.sums();
        const auto count = static_cast<double>(n);
        CHECK(std::abs(sums.mean() - (count - 1) / 2) < 1e-12);
        CHECK(std::abs(sums.covariance(0, 0) / (count * (count + 1) / 12) - 1) < 1e-14);
        CHECK(std::abs(sums.kurtosis() + 1.2 * (count * count + 1) / (count * count - 1)) < 1e-13);
    }
}

TEST(a_column_that_is_not_there_is_refused) {
    Moments moments;
    moments.add(values_of(0, 9));
    const auto sums = moments.sums();
    using Sums = CentralSums;
    for (const auto query :
         {&Sums::mean, &Sums::standard_deviation, &Sums::skewness, &Sums::kurtosis}) {
        CHECK(is_refused<std::out_of_range>([&] { (sums.*query)(1); }));
    }
    for (const auto query : {&Sums::covariance, &Sums::correlation}) {
        CHECK(is_refused<std::out_of_range>([&] { (sums.*query)(0, 9); }));
        CHECK(is_refused<std::out_of_range>([&] { (sums.*query)(9, 0); }));
    }
}

TEST(threads_share_a_counter_and_a_distribution) {
    const auto values = values_of(1, 64'000);
    IQAgent agent(200);
    agent.add(std::span(values).first(16'000));
    agent.revise(200);
    const KnotCounter counter(agent);
    const auto distribution = agent.distribution();
    std::vector<std::vector<std::int32_t>> counts(6, std::vector<std::int32_t>(counter.slots()));
    std::vector<std::vector<double>> kept(6);
    Workers{3, {}}.run(6, [&](std::size_t i, std::size_t, const Interrupt&) {
        kept[i] = counter.count(std::span(values).subspan(16'000 + 8000 * i, 8000), 99, counts[i]);
        CHECK(distribution->cdf(distribution->quantile(0.5, kType1)) >= 0.5);
    });
    for (std::size_t i = 0; i < 6; ++i) agent.add_counted(counts[i], kept[i]);
    check_bounds(*agent.distribution(), values);
    CHECK(is_refused([&] { IQAgent().add_counted(counts[0], {}); }));
}
