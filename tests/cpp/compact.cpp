// Small summaries: the bit codes, compact, and merging many.
#include <cmath>

#include "bounds.hpp"
#include "common/scale.hpp"
#include "ogive/ogive.hpp"

using namespace ogive;
using detail::BitReader;
using detail::BitWriter;
using detail::Scale;

namespace {

using Column = std::vector<std::uint64_t>;

std::uint64_t word(RandomStream& random) {
    std::uint64_t bits = 1;
    for (int i = 0; i < 4; ++i) bits = bits << 16 | random.below(1 << 16);
    return bits;
}

std::size_t least_length(const IQAgent& agent) {
    try {
        agent.compact(0);
    } catch (const std::invalid_argument& error) {
        const std::string text = error.what();
        return std::stoul(text.substr(text.find_first_of("0123456789")));
    }
    return 0;
}

}  // namespace

TEST(bits_numbers_and_reals_come_back) {
    const double reals[] = {0, -0.0, 1, 0.1, -1e308, 5e-324, INFINITY, NAN};
    RandomStream random(1, 0);
    Column words;
    BitWriter out;
    for (int i = 0; i < 3000; ++i) {
        const std::uint64_t x = words.emplace_back(word(random) >> i % 64);
        out.bits(x, 64 - i % 64);
        out.number(x);
        out.real(reals[i % 8]);
        CHECK(detail::zigzag(detail::unzigzag(x)) == x);
    }
    const std::size_t size = out.size();
    const std::string bytes = std::move(out).finish();
    CHECK(bytes.size() == size);
    BitReader in(bytes);
    for (int i = 0; const std::uint64_t x : words) {
        CHECK(is_refused([&] { in.finish(); }));
        CHECK(in.bits(64 - i % 64) == x && in.number() == x);
        CHECK(std::bit_cast<std::uint64_t>(in.real()) ==
              std::bit_cast<std::uint64_t>(reals[i++ % 8]));
    }
    in.finish();
    CHECK(is_refused([&] { in.bits(8); }));
}

TEST(columns_come_back_and_truncated_ones_are_refused) {
    RandomStream random(2, 0);
    for (int round = 0; round < 3000; ++round) {
        const std::uint32_t precision = 1 + random.below(64), spread = 1 + random.below(64);
        const std::uint64_t divisor = round % 3 == 0 ? 1 + random.below(1000) : 1;
        Column numbers(random.below(40));
        for (std::uint64_t& x : numbers) {
            const bool is_exception = round % 2 == 0 && random.below(10) == 0;
            x = is_exception ? word(random) : word(random) >> (64 - precision) << (64 - precision);
            x = (x >> random.below(spread)) / divisor * divisor;
        }
        if (round % 11 == 0) std::ranges::fill(numbers, round % 2 ? UINT64_MAX : 0);
        const bool paid = round % 5 == 0;
        BitWriter out;
        out.column(numbers, paid);
        const std::string bytes = std::move(out).finish();
        CHECK(!paid || 8 * bytes.size() >= numbers.size());
        BitReader in(bytes);
        CHECK(in.column(numbers.size()) == numbers);
        in.finish();
        BitReader cut(std::string_view(bytes).substr(0, bytes.size() - 1));
        CHECK(numbers.empty() || is_refused([&] { cut.column(numbers.size()); }));
    }
}

TEST(a_scale_keeps_values_and_their_order) {
    const std::vector<double> decimal[] = {{-3, 0, 1e15}, {-0.07, 0.1, 19.99}, {3 * 0.1, 7 * 0.1}};
    const std::vector<double> other[] = {{-INFINITY, -1e308, -5e-324, 0, INFINITY}, {1.0 / 3, 1}};
    const auto check = [](const std::vector<double>& values, bool is_decimal) {
        const Scale scale = Scale::of({values});
        CHECK(scale.is_decimal() == is_decimal);
        for (std::int64_t last = INT64_MIN; const double x : values) {
            CHECK(scale.value(scale.integer(x)) == x);
            const auto integer = static_cast<std::int64_t>(scale.integer(x));
            CHECK(integer > last);
            last = integer;
        }
    };
    for (const auto& values : decimal) check(values, true);
    for (const auto& values : other) check(values, false);
}

TEST(compact_keeps_its_budget_and_the_bounds) {
    for (int pattern = 0; pattern < 2 * kPatterns; ++pattern) {
        auto values = values_of(pattern / 2, 20'001);
        if (pattern % 3 == 1) values[99] = INFINITY, values[9000] = -INFINITY;
        IQAgent agent;
        if (pattern % 2 == 0) agent.add(values);
        else agent.add(values, std::vector<double>(values.size(), 3));
        const std::size_t least = least_length(agent);
        CHECK(is_refused([&] { agent.compact(least - 1); }));
        for (const std::size_t budget : {least, least + 300, least + 3000}) {
            const std::string bytes = agent.compact(budget).to_bytes();
            CHECK(bytes.size() <= budget);
            check_bounds(*IQAgent::from_bytes(bytes).distribution(), values);
        }
    }
}

TEST(many_merge_at_once_or_not_at_all) {
    for (const std::size_t size : {4, 50, 1000}) {
        std::vector<IQAgent> parts;
        std::vector<double> everything;
        for (int i = 0; i < 3 * kPatterns; ++i) {
            const auto values = values_of(i % kPatterns, i % 4 == 0 ? 10 * i : 9000 + i);
            IQAgent& part = parts.emplace_back(i % 2 ? 100 : 1000);
            part.add(values);
            if (i % 3 == 0) part = part.compact(700);
            everything.insert(everything.end(), values.begin(), values.end());
        }
        IQAgent all(size);
        all.merge(parts);
        check_bounds(*all.distribution(), everything);

        const std::string before = all.to_bytes();
        all.merge(std::span<const IQAgent>());
        CHECK(is_refused([&] { all.merge(std::vector<const IQAgent*>{&parts[1], nullptr}); }));
        CHECK(all.to_bytes() == before);

        all.merge(std::vector<const IQAgent*>{&all, &all});
        std::vector<double> thrice;
        for (const double x : everything) thrice.insert(thrice.end(), 3, x);
        check_bounds(*IQAgent::from_bytes(all.to_bytes()).distribution(), thrice);
    }
}
