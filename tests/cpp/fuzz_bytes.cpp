// Whatever a byte reader accepts must be safe to query, to add to, to merge and to save again.
#include <cmath>

#include "check.hpp"
#include "common/bytes.hpp"
#include "data.hpp"
#include "ogive/ogive.hpp"
#include "ogive/window_agent.hpp"

using namespace ogive;

namespace {

constexpr IntervalOptions kAssumed{.dependence = Dependence::assume};

void check_interval(const Estimate& found) {
    CHECK(!std::isnan(found.low) && !std::isnan(found.high) && found.effective_sample_size > 0);
}

template <class Agent>
void query(const Agent& agent) {
    if (agent.intake().count == 0) return;
    const auto distribution = agent.distribution();
    double last = -INFINITY;
    for (const double p : {0.0, 1e-9, 0.013, 0.5, 0.77, 0.9999, 1.0}) {
        double x = 0;
        if constexpr (std::is_same_v<Agent, ClassicIQAgent>) {
            x = distribution->quantile(p);
        } else {
            x = distribution->quantile(p, QuantileMethod::inverted_cdf);
            CHECK(distribution->bound(p, QuantileMethod::inverted_cdf, false) <=
                  distribution->bound(p, QuantileMethod::inverted_cdf, true));
            if (!distribution->weighted() && p > 0 && p < 1)
                check_interval(agent.interval(p, kAssumed));
            Distribution::Shortfall{*distribution}(p);
        }
        CHECK(x >= last && distribution->cdf(x) >= 0 && distribution->cdf(x) <= 1);
        last = x;
    }
}

void query(const HeapSelect& heap) { CHECK(heap.ranking()->size() <= heap.m()); }

void query(const Moments& moments) {
    if (moments.intake().count < 2) return;
    CHECK(moments.sums().standard_deviation() >= 0);
    CHECK(moments.interval(kAssumed).effective_sample_size > 0);
}

template <class Summary>
void exercise(const std::string& bytes) {
    static const auto more = values_of(0, 1200);
    if (is_refused([&] { Summary::from_bytes(bytes); })) return;
    Summary summary = Summary::from_bytes(bytes);
    const auto after = [&](auto change) {
        try {
            change();
        } catch (const std::invalid_argument&) {  // such as a window of the other kind
        } catch (const std::overflow_error&) {
        }
        query(summary);
    };
    after([] {});
    after([&] { summary.add(more); });
    CHECK(Summary::from_bytes(summary.to_bytes()).intake().count == summary.intake().count);
    after([&] { summary.merge(Summary::from_bytes(bytes)); });
    if constexpr (std::is_same_v<Summary, IQAgent>) {
        const IQAgent read = IQAgent::from_bytes(bytes);
        after([&] { summary.merge(std::vector{read, summary, read}); });
        CHECK(IQAgent::from_bytes(summary.to_bytes()).count() == summary.count());
        const std::size_t budget = std::max<std::size_t>(bytes.size() / 2, 250);
        if (is_refused([&] { summary = read.compact(budget); })) return;
        CHECK(summary.to_bytes().size() <= budget);
        summary = IQAgent::from_bytes(summary.to_bytes());
        query(summary);
        after([&] { summary.merge(std::vector{read, summary}); });
    }
    if constexpr (std::is_same_v<Summary, WindowAgent>)
        after([&] { summary.add_to_panes(more, values_of(5, 1200)); });
}

}  // namespace

/// The input is a record whose length and checksum are ignored, and made anew.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size < detail::kHeaderSize + 4) return 0;
    const auto type = static_cast<detail::StoredType>(data[8]);
    detail::ByteWriter out(type, data[6] == 1 ? 1 : detail::kFormatVersion);
    for (std::size_t i = detail::kHeaderSize; i < size - 4; ++i) out.u8(data[i]);
    const std::string bytes = std::move(out).finish();
    using enum detail::StoredType;
    if (type == iq_agent) exercise<IQAgent>(bytes);
    if (type == classic_iq_agent) exercise<ClassicIQAgent>(bytes);
    if (type == heap_select) exercise<HeapSelect>(bytes);
    if (type == moments) exercise<Moments>(bytes);
    if (type == window_agent) exercise<WindowAgent>(bytes);
    return 0;
}
