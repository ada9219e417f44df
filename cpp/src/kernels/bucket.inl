// Monotone maps from values to integers, which the kernels and their callers must compute alike.

/// An integer that sorts as the value does. Both zeros get the same key.
OGIVE_INLINE std::uint64_t ordered_key(double value) {
    const auto bits = bits_as<std::uint64_t>(value + 0.0);
    return bits ^ ((0 - (bits >> 63)) | (std::uint64_t{1} << 63));
}

OGIVE_INLINE double value_of_key(std::uint64_t key) {
    return bits_as<double>(key ^ (((key >> 63) - 1) | (std::uint64_t{1} << 63)));
}

/// Close to sign(y) * 2^23 * log2(1 + |y|), read off the bits of a float. NaN lies beyond infinity.
OGIVE_INLINE std::int32_t level_of(double value, double center, double scale) {
    const auto bits = bits_as<std::int32_t>(static_cast<float>((value - center) * scale));
    const float magnitude = bits_as<float>(bits & 0x7fffffff) + 1.0f;
    const std::int32_t level = (bits_as<std::int32_t>(magnitude) & 0x7fffffff) - 0x3f800000;
    const std::int32_t sign = bits >> 31;
    return (level ^ sign) - sign;
}

constexpr std::int32_t kInfiniteLevel = 0x40000000;

/// A bucket in the high bits, and the way through that bucket in the low map.shift.
OGIVE_INLINE std::uint32_t place_of_level(std::int32_t level, const BucketMap& map) {
    return static_cast<std::uint32_t>(lesser(greater(level, map.low), map.high) - map.low);
}

OGIVE_INLINE std::uint32_t place_of(double value, const BucketMap& map) {
    return place_of_level(level_of(value, map.center, map.scale), map);
}

/// The way through the bucket in kKnotShift bits, and never 0.
OGIVE_INLINE std::uint32_t fraction_of(std::uint32_t place, int shift) {
    return place << (32 - shift) >> (32 - kKnotShift) | 1;
}
