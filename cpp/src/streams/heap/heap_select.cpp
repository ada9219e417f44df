#include "ogive/heap_select.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <optional>
#include <tuple>

#include "common/bytes.hpp"
#include "common/sort.hpp"
#include "exact/selection.hpp"
#include "kernels/kernels.hpp"

namespace ogive {
namespace {

constexpr std::size_t kBlock = 1024;

/// The threshold as a T that lets through at least what the exact one does.
template <class T>
T lenient(double threshold, bool largest) {
    if constexpr (sizeof(T) == sizeof(double)) return threshold;
    const auto near = static_cast<T>(std::clamp<double>(threshold, -FLT_MAX, FLT_MAX));
    const bool too_strict = largest ? near > threshold : near < threshold;
    return too_strict ? std::nextafter(near, static_cast<T>(largest ? -INFINITY : INFINITY)) : near;
}

}  // namespace

HeapSelect::HeapSelect(std::size_t m, bool largest, NanPolicy nan_policy)
    : m_(m), largest_(largest), intake_{nan_policy}, threshold_(NAN) {
    if (m < 1 || m > kMaxSize) {
        throw std::invalid_argument("m must be between 1 and " + std::to_string(kMaxSize) +
                                    ", got " + std::to_string(m));
    }
}

bool HeapSelect::overfull() const { return keys_.size() >= m_ + std::max<std::size_t>(m_, 64); }

void HeapSelect::cut_back() {
    if (keys_.size() < m_) return;
    const std::size_t last[] = {m_ - 1};
    select_in_place<double>(keys_, last);
    keys_.resize(m_);
    threshold_ = key(keys_.back());
}

// Until the first cut the pile only grows, so a way back needs a copy only from then on.
template <class T>
void HeapSelect::add_all(std::span<const T> values) {
    intake_.expect(values.size());
    const auto& kernel = kernels::stream<T>();
    const auto keep_beyond = largest_ ? kernel.keep_above : kernel.keep_below;
    const std::size_t held = keys_.size();
    std::optional<std::pair<std::vector<double>, double>> before_cut;
    std::size_t nans = 0;
    bool changed = false;
    try {
        for (std::size_t start = 0; start < values.size(); start += kBlock) {
            alignas(64) T beyond[kBlock + 64 / sizeof(T)];
            const std::size_t n = std::min(kBlock, values.size() - start);
            const std::size_t kept =
                keep_beyond(&values[start], n, lenient<T>(threshold_, largest_), beyond);
            if (kept == 0) continue;
            const std::size_t numbers = kernels::order<T>().drop_nan(beyond, kept, beyond);
            if ((nans += kept - numbers) > 0) admit_nan(intake_.nan_policy);
            changed = true;
            keys_.resize(keys_.size() + numbers);
            std::transform(beyond, beyond + numbers,
                           keys_.end() - static_cast<std::ptrdiff_t>(numbers),
                           [this](T value) { return key(value); });
            if (!overfull()) continue;
            if (!before_cut) before_cut.emplace(keys_, threshold_);
            cut_back();
        }
    } catch (...) {
        if (before_cut) std::tie(keys_, threshold_) = std::move(*before_cut);
        keys_.resize(held);
        throw;
    }
    if (changed) ranking_.reset();
    intake_.omit(nans);
    intake_.count += values.size() - nans;
}

void HeapSelect::add(std::span<const double> values) { add_all(values); }
void HeapSelect::add(std::span<const float> values) { add_all(values); }

void HeapSelect::merge(const HeapSelect& other) {
    if (&other == this) return merge(HeapSelect(other));
    if (other.largest_ != largest_) {
        throw std::invalid_argument("other must have the same value of largest");
    }
    if (other.m_ < m_ && other.intake_.count > other.m_) {
        throw std::invalid_argument("other must have an m of at least " + std::to_string(m_) +
                                    ": it has kept only " + std::to_string(other.m_) + " of its " +
                                    std::to_string(other.intake_.count) + " values");
    }
    intake_.expect(other.intake_.count + other.intake_.n_omitted);
    keys_.insert(keys_.end(), other.keys_.begin(), other.keys_.end());
    intake_.count += other.intake_.count;
    intake_.n_omitted += other.intake_.n_omitted;
    ranking_.reset();
    if (overfull()) cut_back();
}

std::shared_ptr<const std::vector<double>> HeapSelect::ranking() const {
    if (!ranking_) {
        HeapSelect copy = *this;
        copy.cut_back();
        sort(copy.keys_);
        for (double& value : copy.keys_) value = key(value);
        ranking_ = std::make_shared<const std::vector<double>>(std::move(copy.keys_));
    }
    return ranking_;
}

double HeapSelect::report(std::size_t k) const {
    const std::uint64_t kept = std::min<std::uint64_t>(m_, intake_.count);
    if (k < kept) return (*ranking())[k];
    throw std::out_of_range("k must be less than the " + std::to_string(kept) +
                            " values kept, got " + std::to_string(k));
}

std::string HeapSelect::to_bytes() const {
    detail::ByteWriter out(detail::StoredType::heap_select);
    intake_.write(out);
    out.u64(m_);
    out.u8(largest_);
    out.f64_array(*ranking());
    return std::move(out).finish();
}

HeapSelect HeapSelect::from_bytes(std::string_view bytes) {
    detail::ByteReader in(bytes, detail::StoredType::heap_select);
    const Intake intake = Intake::read(in);
    const std::uint64_t m = in.u64();
    in.require(m >= 1 && m <= kMaxSize, "m is out of range");
    HeapSelect heap(static_cast<std::size_t>(m), in.flag());
    heap.intake_ = intake;
    heap.keys_ = in.f64_array();
    in.finish();
    in.require(heap.keys_.size() == std::min(m, intake.count), "the count and the values disagree");
    for (double& value : heap.keys_) {
        in.require(!std::isnan(value), "a value is NaN");
        value = heap.key(value);
    }
    heap.cut_back();
    return heap;
}

}  // namespace ogive
