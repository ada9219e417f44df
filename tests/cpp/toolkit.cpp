#include <cmath>
#include <map>
#include <string>

#include "check.hpp"
#include "data.hpp"
#include "resampling/resampling.hpp"
#include "streams/group/numbering.hpp"
#include "streams/group/routing.hpp"
#include "text/number_text.hpp"
#include "variates/guide_table.hpp"
#include "variates/kolmogorov.hpp"
#include "variates/lcg.hpp"

using namespace ogive;

TEST(replicates_are_the_same_on_any_number_of_threads) {
    const std::int64_t sizes[] = {700, 301};
    const auto values = values_of(5, 1001);
    for (const auto scheme : {BlockScheme::none, BlockScheme::moving, BlockScheme::stationary}) {
        const Design design(sizes, scheme, scheme == BlockScheme::none ? 1 : 7);
        std::vector<std::int64_t> rows(300 * 1001);
        std::vector<double> sums(300);
        Resamples{design, 1, 0, 300, {1, {}}}.rows(rows.data());
        Resamples{design, 1, 0, 300, {4, {}}}.sums(values, sums.data());
        for (std::size_t i = 0; i < rows.size(); ++i)
            sums[i / 1001] -= values.at(static_cast<std::size_t>(rows[i]));
        CHECK(sums == std::vector<double>(300, 0.0));
    }
}

TEST(the_first_error_of_several_threads_is_the_one_thrown) {
    CHECK(is_refused([] {
        Workers{4, {}}.run(99, [](std::size_t i, std::size_t, const Interrupt&) {
            if (i == 7) throw std::invalid_argument("first");
            if (i > 7) throw std::runtime_error("later");
        });
    }));
}

TEST(fermat_s_theorem_holds_modulo_the_greatest_prime) {
    const std::uint64_t prime = UINT64_MAX - 58;
    const std::uint8_t period[] = {255, 255, 255, 255, 255, 255, 255, 255 - 59};
    const AffineMap map(prime - 12345, prime - 1, prime);
    CHECK(map.power(period)(777) == 777);
    CHECK(map(1) == prime - 12346);
}

TEST(a_guide_table_agrees_with_a_binary_search) {
    std::vector<double> cdf = sorted(values_of(1, 500)), u = values_of(0, 5000);
    for (double& p : cdf) p /= cdf.back();
    for (double& p : u) p = std::abs(p) / 1e6;
    u.insert(u.end(), cdf.begin(), cdf.end());
    std::vector<std::int64_t> found(u.size());
    GuideTable(cdf).find(u, found.data());
    for (std::size_t i = 0; i < u.size(); ++i)
        CHECK(found[i] == std::ranges::lower_bound(cdf, u[i]) - cdf.begin());
}

TEST(kolmogorov_s_distances_agree_with_a_sort) {
    for (std::size_t n = 1; n < 200; ++n) {
        auto u = values_of(0, n);
        for (double& p : u) p = std::round(std::abs(p) / 1e4) / 100;
        const Distances found = Kolmogorov()(u);
        std::ranges::sort(u);
        double above = 0, below = 0, i = 0;
        for (const double p : u) {
            below = std::max(below, p - i / static_cast<double>(n));
            above = std::max(above, ++i / static_cast<double>(n) - p);
        }
        CHECK(std::abs(found.above - above) < 1e-14 && std::abs(found.below - below) < 1e-14);
    }
}

TEST(routing_keeps_each_key_s_values_in_order) {
    for (const std::size_t width : {1, 3, 4, 8, 12}) {
        const auto bytes = values_of<std::int8_t>(5, 9000 * width);
        const auto values = values_of(2, 9000);
        std::vector<std::uint32_t> codes(9000);
        const auto firsts = number_keys(bytes.data(), width, codes);
        std::map<std::vector<std::int8_t>, std::vector<double>> expected;
        for (std::size_t i = 0; i < 9000; ++i)
            expected[{&bytes[i * width], &bytes[i * width] + width}].push_back(values[i]);
        Routed routed;
        routed.route<double>(values, codes, firsts.size());
        CHECK(firsts.size() == expected.size());
        for (const auto& [key, its] : expected)
            CHECK(std::ranges::equal(routed[codes[static_cast<std::size_t>(its[0])]], its));
    }
}

TEST(texts_get_one_number_each) {
    RandomStream random(8, 0);
    std::vector<char> text;
    std::vector<std::int32_t> offsets{0};
    std::map<std::string, std::uint32_t> numbers;
    std::vector<std::uint32_t> expected, codes(20'000);
    for (std::size_t i = 0; i < codes.size(); ++i) {
        std::string key(i + 9 < codes.size() ? random.below(20) : i % 2, '\0');
        for (char& c : key) c = random.below(6) ? '\0' : '\xff';
        expected.push_back(numbers.try_emplace(key, numbers.size()).first->second);
        text.insert(text.end(), key.begin(), key.end());
        offsets.push_back(static_cast<std::int32_t>(text.size()));
    }
    text.shrink_to_fit();
    const auto firsts = number_texts({text.data(), text.size()}, offsets.data(), codes);
    CHECK(firsts.size() == numbers.size() && codes == expected);
}

TEST(printed_numbers_round_as_strtod_does) {
    RandomStream random(7, 0);
    std::string text;
    const auto print = [&](const char* format, int precision, long double value) {
        char line[256];
        std::snprintf(line, sizeof line, format, precision, value);
        text += line;
    };
    for (int i = 0; i < 20'000; ++i) {
        const double fraction = random.below(1u << 31) + random.below(1u << 31) * 0x1p-31;
        const int reach = i % 2 ? 40 : 360;
        const double x =
            std::ldexp(fraction, static_cast<int>(random.below(2 * reach)) - reach - 31);
        const long double halfway = (static_cast<long double>(x) + std::nextafter(x, 0)) / 2;
        print("%.*Lg\n", 17, x);
        print("%.*Le\n", 18, -halfway);
        print("%.*LE\n", i % 21, x);
        print("%.*Lf\n", i % 31, halfway);
    }
    const auto offsets = line_offsets(text);
    std::vector<double> values(offsets.size() - 1);
    CHECK(values.size() == 80'000 && parse_numbers(text, offsets, '.', values.data()).empty());
    for (std::size_t i = 0; i < values.size(); ++i) {
        const auto line = text.substr(offsets[i], offsets[i + 1] - offsets[i]);
        CHECK(values[i] == std::strtod(line.c_str(), nullptr));
    }
}

TEST(plain_numbers_are_read_and_no_others) {
    CHECK(parse_number(" \"-1,5e3\"\r\n", ',') == -1500);
    CHECK(parse_number("+.1", '.') == 0.1 && parse_number("4.9e-324", '.') == 0x1p-1074);
    CHECK(std::isnan(*parse_number(" ", '.')));
    for (const char* text :
         {"1,5", "--1", "+-1", "1e", "e1", ".", "-", "inf", "nan", "0x1", "1e999", "1 2"}) {
        CHECK(!parse_number(text, '.'));
    }
    CHECK(!parse_number("1.5", ',') && !parse_number("1.5", 0));
}
