#include "ogive/detail/mean_record.hpp"

#include <algorithm>
#include <cfloat>
#include <utility>

#include "common/bits.hpp"
#include "common/bytes.hpp"
#include "kernels/elementwise.hpp"
#include "kernels/prelude.hpp"
#include "streams/dependence/thin.hpp"

namespace ogive::detail {
namespace {

/// A stream's first rows go into fewer batches, so that a short one stays small.
constexpr std::uint64_t kYoungRows = 1000, kYoungBatches = 16;

constexpr std::size_t kStrip = Dispersion::kStrip;

inline double sum_of_lanes(auto s) {
    return ((s(0) + s(4)) + (s(2) + s(6))) + ((s(1) + s(5)) + (s(3) + s(7)));
}

/// The mean of x / 2 - origin / 2 over every `stride`-th value. Term k goes to lane k % 8 at every
/// CPU level, so all give the same bits.
inline double half_offset_of(const double* values, std::size_t n, std::size_t stride,
                             double origin) {
    const double weight = 0.5 / static_cast<double>(n), half = origin / 2;
    const auto term = [=](std::size_t k) { return (values[k * stride] / 2 - half) * weight; };
    double s[8] = {};
    std::size_t k = 0;
    for (; k + 8 <= n; k += 8) {
        for (std::size_t lane = 0; lane < 8; ++lane) s[lane] += term(k + lane);
    }
    for (; k < n; ++k) s[0] += term(k);
    return 2 * sum_of_lanes([&](std::size_t lane) { return s[lane]; });
}

/// The same bits for each of kQuad neighbouring columns, whose lanes all fit in registers.
constexpr std::size_t kQuad = 4;
inline void half_offsets_of(const double* rows, std::size_t n, std::size_t stride,
                            const double* half, double* out) {
    const double weight = 0.5 / static_cast<double>(n);
    double s[8][kQuad];
    const auto across = [](auto body) {
        OGIVE_INDEPENDENT
        OGIVE_KEEP_LOOP
        for (std::size_t i = 0; i < kQuad; ++i) body(i);
    };
    const auto by_lane = [&](auto body) {
        [&]<std::size_t... Lane>(std::index_sequence<Lane...>) {
            across([&](std::size_t i) { (body(Lane, i), ...); });
        }(std::make_index_sequence<8>());
    };
    const auto term = [&](std::size_t k, std::size_t i) {
        return (rows[k * stride + i] / 2 - half[i]) * weight;
    };
    if (n < 8) {  // the other lanes would stay empty
        double sum[kQuad] = {};
        for (std::size_t k = 0; k < n; ++k) across([&](std::size_t i) { sum[i] += term(k, i); });
        return across([&](std::size_t i) { out[i] = 2 * sum[i]; });
    }
    by_lane([&](std::size_t lane, std::size_t i) { s[lane][i] = 0; });
    std::size_t k = 0;
    for (; k + 8 <= n; k += 8) {
        by_lane([&](std::size_t lane, std::size_t i) { s[lane][i] += term(k + lane, i); });
    }
    for (; k < n; ++k) across([&](std::size_t i) { s[0][i] += term(k, i); });
    across([&](std::size_t i) {
        out[i] = 2 * sum_of_lanes([&](std::size_t lane) { return s[lane][i]; });
    });
}

double mean_offset(const double* values, std::size_t n, std::size_t stride, double origin) {
    if (stride > 1) return half_offset_of(values, n, stride, origin);
    return kernels::widely([=] { return half_offset_of(values, n, 1, origin); });
}

/// Rounding could carry the greatest distances past the greatest double.
double finite(double x) { return std::clamp(x, -DBL_MAX, DBL_MAX); }

/// `halves` holds half the origin of each column in a whole quad.
void mean_offsets(const double* rows, std::size_t n, std::span<const MeanRecord::Column> columns,
                  std::span<const double> halves, double* out) {
    const std::size_t width = columns.size(), in_quads = halves.size();
    if (in_quads > 0) {
        kernels::widely([=] {
            for (std::size_t i = 0; i < in_quads; i += kQuad)
                half_offsets_of(rows + i, n, width, &halves[i], out + i);
            for (std::size_t i = 0; i < in_quads; ++i) out[i] = finite(out[i]);
        });
    }
    for (std::size_t i = in_quads; i < width; ++i)
        out[i] = finite(mean_offset(rows + i, n, width, columns[i].origin));
}

}  // namespace

void MeanRecord::watch_order(std::span<const double> rows) {
    const std::size_t n = rows.size() / width_;
    const bool early = count_ < Dispersion::kMostNeighbours;
    const std::size_t in_strips = width_ / kStrip * kStrip;
    for (std::size_t left = 0; left < in_strips && early; left += kStrip) {
        const auto found = Dispersion::of_neighbours(&rows[left], n, width_);
        for (std::size_t i = 0; i < kStrip; ++i) columns_[left + i].neighbours += found[i];
    }
    std::vector<double> gathered;
    for (std::size_t i = 0; i < width_; ++i) {
        Column& column = columns_[i];
        if (count_ == 0) column.origin = rows[i] + 0.0;
        if (i < in_strips) {
            for (std::size_t k = 0; k < n && column.trend.possible(); ++k) {
                column.trend.add(rows[k * width_ + i]);
            }
            continue;
        }
        if (!early && !column.trend.possible()) continue;
        gathered.resize(width_ > 1 ? n : 0);
        for (std::size_t k = 0; k < gathered.size(); ++k) gathered[k] = rows[k * width_ + i];
        const std::span<const double> values = width_ > 1 ? gathered : rows;
        column.trend.add(values);
        if (early) column.neighbours += Dispersion::of_neighbours(values);
    }
}

void MeanRecord::add(std::span<const double> rows, const CentralSums* sums) {
    const std::size_t n = rows.size() / width_;
    if (n == 0) return;
    columns_.resize(width_);
    watch_order(rows);
    count_ += n;
    const bool young = sums != nullptr && count_ < kYoungRows;
    const std::uint64_t longest = (count_ - 1) / (young ? kYoungBatches : kBatchesPerStream) + 1;
    std::vector<double> halves(width_ / kQuad * kQuad);
    for (std::size_t i = 0; i < halves.size(); ++i) halves[i] = columns_[i].origin / 2;
    const auto pieces = static_cast<std::size_t>((n - 1) / longest + 1);
    for (std::size_t piece = 0, start = 0; piece < pieces; ++piece) {
        const std::size_t length = (n - start) / (pieces - piece);
        lengths_.push_back(length);
        means_.resize(means_.size() + width_);
        const auto means = std::span(means_).last(width_);
        if (pieces == 1 && sums != nullptr) {
            for (std::size_t i = 0; i < width_; ++i)
                means[i] = finite(sums->half_offset(i, columns_[i].origin));
        } else {
            mean_offsets(&rows[start * width_], length, columns_, halves, means.data());
        }
        start += length;
        const std::size_t last = lengths_.size() - 1;
        if (last == 0 || lengths_[last - 1] + length > longest) continue;
        join(last - 1, last);
        lengths_.pop_back();
        means_.resize(last * width_);
    }
    if (lengths_.size() > kMostBatches) thin();
}

void MeanRecord::join(std::size_t into, std::size_t from) {
    lengths_[into] += lengths_[from];
    const double share = static_cast<double>(lengths_[from]) / static_cast<double>(lengths_[into]);
    for (std::size_t i = 0; i < width_; ++i) {
        double& mean = means_[into * width_ + i];
        mean = finite(mean + (share * means_[from * width_ + i] - share * mean));
    }
}

void MeanRecord::thin() {
    lengths_.resize(thin_batches(
        lengths_.size(), kMostBatches, [&](std::size_t i) { return lengths_[i]; },
        [&](std::size_t to, std::size_t from) {
            lengths_[to] = lengths_[from];
            std::copy_n(&means_[from * width_], width_, &means_[to * width_]);
        },
        [&](std::size_t into, std::size_t from) { join(into, from); }));
    means_.resize(lengths_.size() * width_);
}

void MeanRecord::collapse() {
    for (std::size_t batch = 1; batch < lengths_.size(); ++batch) join(0, batch);
    lengths_.resize(count_ > 0);
    means_.resize(lengths_.size() * width_);
    for (Column& column : columns_) column.trend = Trend::unknown();
}

void MeanRecord::append(const MeanRecord& later) {
    if (later.count_ == 0) return;
    if (count_ == 0) return void(*this = later);
    count_ += later.count_;
    lengths_.insert(lengths_.end(), later.lengths_.begin(), later.lengths_.end());
    for (std::size_t k = 0; k < later.means_.size(); ++k) {
        const std::size_t i = k % width_;
        const double shift = later.columns_[i].origin / 2 - columns_[i].origin / 2;
        means_.push_back(finite(later.means_[k] + shift));
    }
    for (std::size_t i = 0; i < width_; ++i) {
        columns_[i].trend.append(later.columns_[i].trend);
        columns_[i].neighbours += later.columns_[i].neighbours;
    }
    thin();
}

void MeanRecord::write(BitWriter& out) const {
    out.number(lengths_.size());
    for (const std::uint64_t length : lengths_) out.number(length);
    for (const double mean : means_) out.real(mean);
    for (const Column& column : columns_) {
        out.real(column.origin);
        column.trend.write(out);
        column.neighbours.write(out);
    }
}

MeanRecord MeanRecord::read(BitReader& in, std::size_t width, std::uint64_t most_rows) {
    const char* const otherwise = "the record of batches is impossible";
    const auto number = [&] {
        const double value = in.real();
        ByteReader::require(std::isfinite(value), otherwise);
        return value;
    };
    MeanRecord record(width);
    record.lengths_.resize(in.number(kMostBatches, otherwise));
    for (std::uint64_t& length : record.lengths_) {
        record.count_ += length = in.number(most_rows - record.count_, otherwise);
        ByteReader::require(length > 0, otherwise);
    }
    for (std::size_t k = 0; k < record.lengths_.size() * width; ++k)
        record.means_.push_back(number());
    for (std::size_t i = 0; i < width && record.count_ > 0; ++i) {
        record.columns_.push_back({number(), Trend::read(in), Dispersion::read(in)});
    }
    return record;
}

}  // namespace ogive::detail
