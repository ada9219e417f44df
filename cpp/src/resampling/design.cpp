#include "resampling/design.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "kernels/kernels.hpp"

namespace ogive {
namespace {

/// Collects rows and passes them on whenever it is full.
class Outlet {
public:
    Outlet(const Design::Visit& visit, const Design::VisitAndDraw& both, const Interrupt& interrupt)
        : visit_(visit), both_(both), interrupt_(interrupt) {}

    void uniform(RandomStream& random, std::uint32_t first, std::uint32_t rows, std::size_t draws) {
        emit(
            draws,
            [&](std::uint32_t* out, std::size_t n) {
                random.fill_below(rows, out, n);
                shift(out, n, first);
            },
            [&] {
                if (!both_) return false;
                both_({rows_, kSize}, rows, spare_);
                std::swap(rows_, spare_);
                shift(rows_, kSize, first);
                return true;
            });
    }

    void run(std::uint32_t first, std::size_t length) {
        emit(
            length,
            [&](std::uint32_t* out, std::size_t n) {
                std::generate_n(out, n, [&] { return first++; });
            },
            [] { return false; });
    }

    void flush() {
        if (held_ > 0) visit_({rows_, held_});
        held_ = 0;
        count_part();
    }

private:
    static constexpr std::size_t kSize = kernels::kMostDraws;

    static void shift(std::uint32_t* rows, std::size_t n, std::uint32_t by) {
        if (by > 0) std::for_each_n(rows, n, [=](std::uint32_t& row) { row += by; });
    }

    void count_part() {
        if (++parts_ % 1024 == 0) interrupt_.check();
    }

    /// refill() may pass a full load on and put the next in its place, and says whether it did.
    template <class Fill, class Refill>
    void emit(std::size_t count, Fill fill, Refill refill) {
        while (count > 0) {
            const std::size_t n = std::min(count, kSize - held_);
            fill(rows_ + held_, n);
            count -= n;
            if ((held_ += n) < kSize) return;
            for (; count >= kSize && refill(); count -= kSize) count_part();
            flush();
        }
    }

    alignas(64) std::uint32_t buffers_[2][kSize + 2 * RandomStream::kLanes];
    std::uint32_t* rows_ = buffers_[0];
    std::uint32_t* spare_ = buffers_[1];
    std::size_t held_ = 0;
    std::size_t parts_ = 0;
    const Design::Visit& visit_;
    const Design::VisitAndDraw& both_;
    const Interrupt& interrupt_;
};

/// The windows' numbers of draws are multinomial, drawn as a chain of binomials.
void draw_rows(RandomStream& random, std::uint32_t first, std::uint32_t size, std::uint32_t window,
               Outlet& outlet) {
    std::size_t draws = size;
    for (; window > 0 && size / 4 > window; first += window, size -= window) {
        const std::size_t here = random.binomial(draws, static_cast<double>(window) / size);
        outlet.uniform(random, first, window, here);
        draws -= here;
    }
    outlet.uniform(random, first, size, draws);
}

/// Blocks are joined until the stratum's size is reached, and the last is cut to fit.
void draw_blocks(RandomStream& random, std::uint32_t first, std::uint32_t size, BlockScheme scheme,
                 std::uint32_t block, Outlet& outlet) {
    const double log_stay = std::log1p(-1.0 / block);
    for (std::uint32_t left = size, length; left > 0; left -= length) {
        std::uint32_t start;
        length = block;
        if (scheme == BlockScheme::nonoverlapping) {
            start = random.below((size - 1) / block + 1) * block;
            length = std::min(block, size - start);
        } else {
            start = random.below(scheme == BlockScheme::moving ? size - block + 1 : size);
        }
        if (scheme == BlockScheme::stationary) {
            const double more = std::log(random.uniform()) / log_stay;
            length = 1 + static_cast<std::uint32_t>(std::min<double>(more, left - 1));
        }
        length = std::min(length, left);
        const std::uint32_t before_wrap = std::min(length, size - start);
        outlet.run(first + start, before_wrap);
        outlet.run(first, length - before_wrap);
    }
}

}  // namespace

Design::Design(std::span<const std::int64_t> stratum_sizes, BlockScheme scheme,
               std::size_t block_size)
    : scheme_(scheme), block_size_(static_cast<std::uint32_t>(block_size)) {
    if (stratum_sizes.empty() || block_size < 1) throw std::invalid_argument("an empty design");
    for (const std::int64_t size : stratum_sizes) {
        if (size < static_cast<std::int64_t>(block_size)) {
            throw std::invalid_argument("block_size must not exceed the size of a stratum");
        }
        if (static_cast<std::uint64_t>(size) >= UINT32_MAX - rows_) {
            throw std::invalid_argument("data must have fewer than 2^32 - 1 rows");
        }
        sizes_.push_back(static_cast<std::uint32_t>(size));
        rows_ += sizes_.back();
    }
}

void Design::draw(RandomStream& random, std::uint32_t window, const Interrupt& interrupt,
                  const Visit& visit, const VisitAndDraw& both) const {
    Outlet outlet(visit, both, interrupt);
    std::uint32_t first = 0;
    for (const std::uint32_t size : sizes_) {
        if (scheme_ == BlockScheme::none) draw_rows(random, first, size, window, outlet);
        else draw_blocks(random, first, size, scheme_, block_size_, outlet);
        first += size;
    }
    outlet.flush();
}

}  // namespace ogive
