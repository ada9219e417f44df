#include "rolling/windows.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

#include "rolling/loop.hpp"

namespace ogive::detail {
namespace {

constexpr std::size_t kLongestWindow = std::size_t{1} << 29;  // so that ranks fit in 32 bits

/// A longer block ranks fewer values twice, but its windows are sparser among the ranks.
std::size_t longest_span(std::size_t window) {
    if (window > kLongestWindow) {
        throw std::invalid_argument("window may hold at most " + std::to_string(kLongestWindow) +
                                    " values, got " + std::to_string(window));
    }
    return std::max<std::size_t>(4 * window, 128);
}

void make_room(Block& block, std::size_t count) {
    std::uint32_t* const room = block.room.reserve(2 * count);
    block.starts = {room, count};
    block.ends = {room + count, count};
}

void fill(Block& block, const CountWindow& window, std::size_t n, std::size_t first,
          std::size_t last, const Interrupt& interrupt) {
    const std::size_t behind = std::min(window.behind, n), ahead = std::min(window.ahead, n);
    const std::size_t offset = block.offset = first - std::min(first, behind);
    const std::size_t limit = offset + longest_span(std::min(first + ahead + 1, n) - offset);
    const std::size_t count = (limit < n ? std::min(last, limit - ahead) : last) - first;
    make_room(block, count);
    const auto own = static_cast<std::uint32_t>(first - offset);
    const auto span = static_cast<std::uint32_t>(std::min(limit, n) - offset);
    const auto back = static_cast<std::uint32_t>(std::min<std::size_t>(behind, span));
    const auto on = static_cast<std::uint32_t>(std::min<std::size_t>(ahead + 1, span));
    for_each_index(count, interrupt, [&](std::size_t i) {
        const std::uint32_t at = own + static_cast<std::uint32_t>(i);
        block.starts[i] = at - std::min(at, back);
        block.ends[i] = at + std::min(on, span - at);
    });
}

template <class Time>
void fill(Block& block, const TimeWindow<Time>& window, std::size_t n, std::size_t first,
          std::size_t last, const Interrupt& interrupt) {
    const Time* const t = window.times.data();
    std::size_t i = first;
    const auto has_left = [&](Time time) { return t[i] - time > window.behind; };
    const auto has_come = [&](Time time) { return time - t[i] <= window.ahead; };
    std::size_t start = std::partition_point(t, t + i, has_left) - t;
    std::size_t end =
        window.centered ? std::partition_point(t + i + 1, t + n, has_come) - t : i + 1;
    block.offset = start;
    const std::size_t limit = start + longest_span(end - start);
    make_room(block, std::min(last, limit) - first);
    while (end <= limit) {
        block.starts[i - first] = static_cast<std::uint32_t>(start - block.offset);
        block.ends[i - first] = static_cast<std::uint32_t>(end - block.offset);
        if (++i == last) break;
        if (i % kCheckPeriod == 0) interrupt.check();
        while (start < i && has_left(t[start])) ++start;
        end = std::max(end, i + 1);
        while (window.centered && end < n && end <= limit && has_come(t[end])) ++end;
    }
    block.starts = block.starts.first(i - first);
    block.ends = block.ends.first(i - first);
}

}  // namespace

void Block::assign(const Window& window, std::size_t n, std::size_t first, std::size_t last,
                   const Interrupt& interrupt) {
    std::visit([&](const auto& kind) { fill(*this, kind, n, first, last, interrupt); }, window);
}

}  // namespace ogive::detail
