#include "ogive/moments.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "common/bits.hpp"
#include "common/bytes.hpp"
#include "kernels/kernels.hpp"
#include "streams/moments/block.hpp"

namespace ogive {
namespace {

std::size_t checked_width(std::size_t dim) {
    if (dim <= Moments::kMaxDim) return std::max<std::size_t>(dim, 1);
    throw std::invalid_argument("dim must be at most " + std::to_string(Moments::kMaxDim) +
                                ", got " + std::to_string(dim));
}

}  // namespace

Moments::Moments(std::size_t dim, NanPolicy nan_policy)
    : dim_(dim), intake_{nan_policy}, sums_(checked_width(dim)), record_(width()) {}

void Moments::add_block(std::span<const double> rows) {
    CentralSums sums(width(), rows);
    record_.add(rows.subspan(recorded_), recorded_ == 0 ? &sums : nullptr);
    recorded_ = 0;
    sums_.merge(std::move(sums));
}

template <class T>
void Moments::add_finite(std::span<const T> values) {
    const std::size_t block = kBlockRows * width();
    intake_.count += values.size() / width();
    while (!values.empty()) {
        const auto part = values.first(std::min(values.size(), block - pending_.size()));
        values = values.subspan(part.size());
        if constexpr (std::is_same_v<T, double>) {
            if (part.size() == block) {
                add_block(part);
                continue;
            }
        }
        pending_.insert(pending_.end(), part.begin(), part.end());
        if (pending_.size() < block) break;
        add_block(pending_);
        pending_.clear();
    }
}

template <class T>
void Moments::add_all(std::span<const T> values) {
    if (values.size() % width() != 0) throw std::invalid_argument("values must be whole rows");
    intake_.expect(values.size() / width());
    if (kernels::stream<T>().all_finite(values.data(), values.size())) return add_finite(values);

    std::vector<T> kept;
    for (std::size_t start = 0; start < values.size(); start += width()) {
        const auto row = values.subspan(start, width());
        if (std::ranges::any_of(row, [](T x) { return std::isnan(x); })) {
            admit_nan(intake_.nan_policy);
        } else if (std::ranges::any_of(row, [](T x) { return std::isinf(x); })) {
            throw std::invalid_argument("the input holds an infinite value, which has no moments");
        } else {
            kept.insert(kept.end(), row.begin(), row.end());
        }
    }
    intake_.omit((values.size() - kept.size()) / width());
    add_finite(std::span<const T>(kept));
}

void Moments::add(std::span<const double> values) { add_all(values); }
void Moments::add(std::span<const float> values) { add_all(values); }

void Moments::take_in(const Moments& other, bool as_batch) {
    if (other.dim_ != dim_) {
        throw std::invalid_argument("other must have dim=" + std::to_string(dim_) +
                                    " to be merged, got dim=" + std::to_string(other.dim_));
    }
    intake_.expect(other.intake_.count + other.intake_.n_omitted);
    if (other.intake_.count > 0) {
        detail::MeanRecord later = other.record();
        if (as_batch) later.collapse();
        record_.add(unrecorded());
        recorded_ = pending_.size();
        record_.append(later);
    }
    sums_.merge(other.sums());
    intake_.count += other.intake_.count;
    intake_.n_omitted += other.intake_.n_omitted;
}

CentralSums Moments::sums() const {
    CentralSums all = sums_;
    if (!pending_.empty()) all.merge({width(), pending_});
    return all;
}

detail::MeanRecord Moments::record() const {
    detail::MeanRecord all = record_;
    all.add(unrecorded());
    return all;
}

std::string Moments::to_bytes() const {
    detail::ByteWriter out(detail::StoredType::moments);
    intake_.write(out);
    out.u64(dim_);
    out.f64_array(pending_);
    sums_.write(out);
    detail::BitWriter batches;
    batches.number(recorded_ / width());
    record_.write(batches);
    out.rest(std::move(batches).finish());
    return std::move(out).finish();
}

Moments Moments::from_bytes(std::string_view bytes) {
    detail::ByteReader in(bytes, detail::StoredType::moments);
    Moments moments;
    moments.intake_ = Intake::read(in);
    const std::uint64_t dim = in.u64();
    in.require(dim <= kMaxDim, "the dimension is out of range");
    const std::size_t width = checked_width(moments.dim_ = static_cast<std::size_t>(dim));
    const auto& pending = moments.pending_ = in.f64_array();
    const std::size_t rows = pending.size() / width;
    in.require(rows * width == pending.size() && rows < kBlockRows && rows <= moments.intake_.count,
               "the counts disagree");
    in.require(kernels::stream<double>().all_finite(pending.data(), pending.size()),
               "the buffer holds a value that is not finite");
    moments.sums_ = CentralSums::read(in, width, moments.intake_.count - rows);
    const bool ordered = in.version() > 1;
    detail::BitReader batches(ordered ? in.rest() : std::string_view());
    const std::uint64_t recorded = ordered ? batches.number(rows, "the counts disagree") : rows;
    moments.recorded_ = static_cast<std::size_t>(recorded) * width;
    moments.record_ =
        ordered ? detail::MeanRecord::read(batches, width, moments.intake_.count - rows + recorded)
                : detail::MeanRecord(width);
    batches.finish();
    in.finish();
    return moments;
}

}  // namespace ogive
