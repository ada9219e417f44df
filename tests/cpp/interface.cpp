// The calls that docs/cpp.md promises, through the public headers alone.
#include <algorithm>
#include <cmath>
#include <fstream>
#include <numeric>
#include <random>
#include <thread>

#include "check.hpp"
#include "ogive/ogive.hpp"

using namespace ogive;
namespace fs = std::filesystem;

namespace {

std::vector<double> one_to(std::size_t n) {
    std::vector<double> values(n);
    std::iota(values.begin(), values.end(), 1.0);
    std::shuffle(values.begin(), values.end(), std::mt19937(1));
    return values;
}

double mean_of(std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

struct Folder {
    fs::path path = fs::temp_directory_path() / ("ogive-" + std::to_string(std::random_device()()));
    Folder() { fs::create_directory(path); }
    ~Folder() { fs::remove_all(path); }
};

template <class Agent>
void check_queries(Agent agent) {
    CHECK(agent.count() == 0 && is_refused([&] { agent.quantile(0.5); }));
    agent.add(one_to(100));
    CHECK(agent.count() == 100 && agent.min() == 1 && agent.max() == 100);
    CHECK(agent.quantile(0.5) == 50.5 && agent.quantile(0.5, QuantileMethod::inverted_cdf) == 50);
    CHECK(agent.bounds(0.5).low == 50.5 && agent.bounds(0.5, QuantileMethod::higher).high == 51);
    CHECK(agent.cdf(25.5) == 0.25 && std::abs(agent.expected_shortfall(0.9) - 95.5) < 1e-12);
    const Estimate median = agent.interval(0.5, {.dependence = Dependence::ignore});
    CHECK(median.low == 40 && median.high == 61);
    CHECK(std::abs(agent.cdf_interval(0).high - (1 - std::pow(0.025, 0.01))) < 1e-12);
    CHECK(agent.shortfall_interval(0.9).caveat == Caveat::skewed);
    CHECK(is_refused([&] { agent.quantile(99); }) && is_refused([&] { agent.bounds(NAN); }));
    CHECK(is_refused([&] { agent.quantile(0.5, QuantileMethod{14}); }));
    CHECK(is_refused([&] { agent.interval(0.5, {.alternative = Alternative{3}}); }));
}

template <class Summary>
void check_file(Summary summary, const fs::path& path) {
    summary.add(one_to(5000));
    summary.save(path);
    CHECK(Summary::load(path).to_bytes() == summary.to_bytes());
}

}  // namespace

TEST(agents_and_windows_answer_the_same_queries) {
    check_queries(IQAgent());
    check_queries(WindowAgent(1000));
}

TEST(weights_choose_the_default_method) {
    IQAgent agent;
    agent.add(std::vector<double>{1, 2, 3}, std::vector<double>{1, 1, 6});
    CHECK(agent.quantile(0.25) == 2 && agent.bounds(0.26).low == 3);
}

TEST(a_window_of_time_takes_times) {
    WindowAgent window(60, 6);
    window.add(std::vector<double>{1, 2, 3}, std::vector<double>{1000, 1035, 1075});
    window.add(9.0, 1005.0);
    CHECK(window.count() == 2 && window.min() == 2 && window.n_late() == 1);
    window.advance(1130);
    CHECK(window.count() == 1 && window.max() == 3);
    CHECK(is_refused([&] { window.add(1.0, NAN); }) && is_refused([&] { window.add(1.0); }));
}

TEST(a_group_gives_each_key_the_agent_that_it_would_have_alone) {
    const auto values = one_to(30'000);
    std::vector<std::int64_t> keys;
    IQAgent alone[2];
    for (const double value : values) {
        keys.push_back(value > 100 ? INT64_MAX : -7);
        alone[value > 100].add(value);
    }
    AgentGroup group;
    group.add(values, keys);
    group.add(std::vector{1.0, 2.0, 9.0}, std::vector<std::string>{"a", "b", "a"});
    CHECK(group.at(-7).to_bytes() == alone[0].to_bytes());
    CHECK(std::as_const(group).at(INT64_MAX).to_bytes() == alone[1].to_bytes());

    IQAgent& live = group.at("a");
    group.merge(group);
    group.add(5.0, "a");
    group.add(std::vector{1.0, 2.0}, std::vector{3, 3}, std::vector{1.0, 9.0});
    CHECK(live.count() == 5 && live.quantile(0.5) == 5 && group.at(3).quantile(0.2) == 2);
    CHECK(is_refused([&] { group.add(std::vector<double>{1, NAN}, std::vector{4, 3}); }));
    CHECK(is_refused([&] { group.add(std::vector{1.0}, std::vector{4, 3}); }));
    CHECK(!group.contains(4) && group.keys().size() == 5 && group.count() == 60'009);
    CHECK(is_refused<std::out_of_range>([&] { group.at("c"); }));
}

TEST(every_index_is_checked) {
    HeapSelect top(3);
    top.add(one_to(2));
    CHECK(top.report(1) == 1 && is_refused<std::out_of_range>([&] { top.report(2); }));
    Moments moments(2);
    moments.add(std::vector<double>{1, 10, 3, 30});
    CHECK(moments.count() == 2 && moments.mean(1) == 20);
    CHECK(is_refused<std::out_of_range>([&] { moments.standard_deviation(2); }));
    CHECK(is_refused([&] { moments.sums().merge(CentralSums(3)); }));
    CHECK(is_refused([] { select(one_to(5), 5); }) && is_refused([] { select(one_to(5), -6); }));
}

TEST(a_nan_s_error_names_the_cpp_option) {
    std::string message;
    try {
        IQAgent().add(NAN);
    } catch (const NanError& error) {
        message = error.what();
    }
    CHECK(message.find("NanPolicy::omit") != std::string::npos);
}

TEST(exact_quantiles_of_a_span) {
    for (const std::size_t n : {1, 101, 200'001}) {
        const auto values = one_to(n);
        const auto top = static_cast<double>(n);
        CHECK(quantile(values, 0.5) == (top + 1) / 2 && select(values, -1) == top);
        CHECK(quantiles(values, std::vector{1.0, 0.0}) == std::vector{top, 1.0});
    }
    const std::vector<float> holed = {3, NAN, 1};
    CHECK(is_refused<NanError>([&] { quantile(holed, 0.5); }));
    CHECK(quantile(holed, 0.5, QuantileMethod::linear, NanPolicy::omit) == 2);
    CHECK(select(holed, 1, NanPolicy::omit) == 3);
    CHECK(is_refused([] { quantile(std::vector<double>(), 0.5); }));
    CHECK(is_refused([] { quantile(one_to(3), 1.5); }));
}

TEST(bootstrap_replicates_have_the_mean_s_standard_error) {
    const auto values = one_to(100);
    const auto replicates = bootstrap(values, mean_of, {.n_resamples = 4000, .seed = 1});
    Moments spread;
    spread.add(replicates);
    CHECK(std::abs(spread.standard_deviation() / std::sqrt(9999.0 / 12 / 100) - 1) < 0.04);
    CHECK(bootstrap(values, mean_of, {.n_resamples = 4000, .seed = 1, .workers = 3}) == replicates);
    CHECK(bootstrap(values, mean_of, {.n_resamples = 4000, .seed = 2}) != replicates);
    CHECK(bootstrap(values, mean_of, {.n_resamples = 2, .block_size = 100})[1] == 50.5);
    CHECK(is_refused([&] { bootstrap(values, mean_of, {.n_resamples = 0}); }));
    CHECK(is_refused([&] { bootstrap(values, mean_of, {.block_size = 101}); }));
    CHECK(is_refused([&] { bootstrap({}, mean_of); }));
    const auto failing = [](std::span<const double>) -> double { throw std::domain_error(""); };
    CHECK(is_refused<std::domain_error>([&] { bootstrap(values, failing, {.workers = 2}); }));
}

TEST(every_summary_saves_and_loads) {
    const Folder folder;
    const fs::path path = folder.path / "saved";
    check_file(IQAgent(), path);
    check_file(WindowAgent(1000), path);
    check_file(ClassicIQAgent(), path);
    check_file(HeapSelect(10), path);
    check_file(Moments(), path);
    CHECK(std::distance(fs::directory_iterator(folder.path), {}) == 1);
    CHECK(is_refused([&] { IQAgent::load(path); }));
    std::ofstream(path, std::ios::app) << 'x';
    CHECK(is_refused([&] { Moments::load(path); }));
    CHECK(is_refused<fs::filesystem_error>([&] { Moments::load(folder.path / "absent"); }));
    CHECK(is_refused<fs::filesystem_error>([&] { Moments().save(folder.path / "no" / "such"); }));
    CHECK(is_refused<fs::filesystem_error>([&] { Moments().save(folder.path); }));
}

TEST(save_outlasts_a_reader_that_holds_the_file) {
    const Folder folder;
    const fs::path path = folder.path / "saved";
    check_file(Moments(), path);
    std::ifstream held(path);
    std::thread reader([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
        held.close();
    });
    check_file(HeapSelect(1), path);
    reader.join();
}

#ifndef _WIN32
TEST(save_keeps_links_and_permissions_and_spares_a_read_only_file) {
    const Folder folder;
    const fs::path path = folder.path / "saved", link = folder.path / "link";
    fs::create_symlink("saved", link);
    check_file(Moments(), link);
    const auto owner_alone = fs::perms::owner_read | fs::perms::owner_write;
    fs::permissions(path, owner_alone);
    check_file(HeapSelect(1), link);
    CHECK(fs::is_symlink(link) && fs::status(path).permissions() == owner_alone);
    fs::permissions(path, fs::perms::owner_read);
    CHECK(is_refused<fs::filesystem_error>([&] { Moments().save(path); }));
    CHECK(HeapSelect::load(path).report(0) == 5000);
}
#endif
