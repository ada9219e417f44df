// Counting values by bucket, and gathering those of chosen buckets. NaN has the bucket past the
// last.

template <class T, class Visit>
OGIVE_INLINE void for_each_bucket(BucketMap map, const T* values, std::size_t n, Visit&& visit) {
    constexpr std::size_t block = 128;
    const auto nan_bucket = static_cast<std::uint32_t>(((map.high - map.low) >> map.shift) + 1);
    for (std::size_t start = 0; start < n; start += block) {
        alignas(64) std::uint32_t buckets[block];
        const T* part = values + start;
        const std::size_t length = lesser(block, n - start);
        for (std::size_t i = 0; i < length; ++i) {
            const std::int32_t level =
                level_of(static_cast<double>(part[i]), map.center, map.scale);
            const bool nan = (level > kInfiniteLevel) | (level < -kInfiniteLevel);
            buckets[i] = nan ? nan_bucket : place_of_level(level, map) >> map.shift;
        }
        std::size_t i = 0;
        for (; i + 8 <= length; i += 8) {
            prefetch_ahead(part + i);
            unroll<8>([&](auto j)
                          OGIVE_INLINE_LAMBDA { visit(buckets[i + j.value], part + i + j.value); });
        }
        for (; i < length; ++i) visit(buckets[i], part + i);
    }
}

template <class T>
void histogram(const BucketMap& map, const T* values, std::size_t n, std::uint32_t* counts) {
    for_each_bucket(map, values, n,
                    [&](std::uint32_t bucket, const T*) OGIVE_INLINE_LAMBDA { ++counts[bucket]; });
}

template <class T>
std::size_t keep_buckets(const BucketMap& map, const std::uint8_t* wanted, const T* values,
                         std::size_t n, T* to) {
    std::size_t kept = 0;
    for_each_bucket(map, values, n, [&](std::uint32_t bucket, const T* value) OGIVE_INLINE_LAMBDA {
        to[kept] = *value;
        kept += wanted[bucket];
    });
    return kept;
}
