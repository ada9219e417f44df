// The byte format of every stateful class. docs/format.md lays out each type's payload.
//
//   offset  0  magic, 6 bytes: 0x89 "OGIVE"
//           6  format version, u16
//           8  type, u32
//          12  payload length, u64
//          20  payload
//     end - 4  CRC-32 (as in zlib) of all that precedes it, u32
//
// Numbers are little-endian; floats are IEEE 754 binary64.
#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ogive/nan_policy.hpp"

namespace ogive::detail {

inline constexpr std::uint16_t kFormatVersion = 2;
inline constexpr std::size_t kHeaderSize = 20;

enum class StoredType : std::uint32_t {
    iq_agent = 1,
    classic_iq_agent = 2,
    heap_select = 3,
    moments = 4,
    agent_group = 5,
    checkpoint = 6,
    lcg = 7,
    window_agent = 8,
};

/// The length of the whole record that starts with this header. Throws std::invalid_argument if the
/// header is short, foreign or newer, so that a large file of another kind need not be read.
std::uint64_t stored_length(std::string_view header);

class ByteWriter {
public:
    explicit ByteWriter(StoredType type, std::uint16_t version = kFormatVersion);

    void u8(std::uint8_t value) { put(value, 1); }
    void u32(std::uint32_t value) { put(value, 4); }
    void u64(std::uint64_t value) { put(value, 8); }
    void f64(double value) { u64(std::bit_cast<std::uint64_t>(value)); }
    void nan_policy(NanPolicy policy) { u8(policy != NanPolicy::raise); }

    /// A u64 length, then the values.
    void f64_array(const std::vector<double>& values);

    /// A u64 length, then the bytes.
    void blob(std::string_view bytes);

    /// The bytes, with no length: the end of a payload.
    void rest(std::string_view bytes) { bytes_ += bytes; }

    std::string finish() &&;

private:
    void put(std::uint64_t value, int size);

    std::string bytes_;
};

/// Every failure throws std::invalid_argument and names its cause.
class ByteReader {
public:
    /// Checks the header and the checksum.
    ByteReader(std::string_view bytes, StoredType type);

    /// The format version of the release that wrote them.
    std::uint16_t version() const { return version_; }

    std::uint8_t u8() { return static_cast<std::uint8_t>(take(1)); }
    std::uint32_t u32() { return static_cast<std::uint32_t>(take(4)); }
    std::uint64_t u64() { return take(8); }
    double f64() { return std::bit_cast<double>(u64()); }
    bool flag();
    NanPolicy nan_policy() { return flag() ? NanPolicy::omit : NanPolicy::raise; }

    /// A u64 number of items, refused if the payload is too short to hold them.
    std::size_t length(std::size_t item_size);
    std::vector<double> f64_array();
    std::string_view blob();
    std::string_view rest() { return std::exchange(rest_, {}); }

    /// Checks that the whole payload was read.
    void finish() const;

    /// For a type's own checks of what it read.
    static void require(bool holds, const char* otherwise);

private:
    std::uint64_t take(std::size_t size);

    std::string_view rest_;
    std::uint16_t version_;
};

}  // namespace ogive::detail
