#include "common/bytes.hpp"

#include <array>
#include <stdexcept>

namespace ogive::detail {
namespace {

constexpr std::string_view kMagic = "\x89OGIVE";
constexpr std::size_t kLengthOffset = 12;
constexpr std::size_t kChecksumSize = 4;

/// Table k advances the CRC over a byte that is followed by k more.
constexpr auto kCrcTables = [] {
    std::array<std::array<std::uint32_t, 256>, 8> tables{};
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
        std::uint32_t crc = byte;
        for (auto& table : tables) {
            for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
            table[byte] = crc;
        }
    }
    return tables;
}();

std::uint64_t read_number(std::string_view bytes, std::size_t offset, std::size_t size) {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < size; ++i) {
        value |= std::uint64_t{static_cast<unsigned char>(bytes[offset + i])} << 8 * i;
    }
    return value;
}

std::uint32_t crc32(std::string_view bytes) {
    std::uint32_t crc = UINT32_MAX;
    for (; bytes.size() >= 8; bytes.remove_prefix(8)) {
        const std::uint64_t word = read_number(bytes, 0, 8) ^ crc;
        crc = 0;
        for (std::size_t i = 0; i < 8; ++i) crc ^= kCrcTables[7 - i][word >> 8 * i & 0xff];
    }
    for (const char byte : bytes) {
        crc = crc >> 8 ^ kCrcTables[0][(crc ^ static_cast<unsigned char>(byte)) & 0xff];
    }
    return ~crc;
}

std::string name_of(StoredType type) {
    switch (type) {
        case StoredType::iq_agent: return "IQAgent";
        case StoredType::classic_iq_agent: return "ClassicIQAgent";
        case StoredType::heap_select: return "HeapSelect";
        case StoredType::moments: return "Moments";
        case StoredType::agent_group: return "AgentGroup";
        case StoredType::window_agent: return "WindowAgent";
        case StoredType::lcg: return "LCG";
        case StoredType::checkpoint: return "a checkpoint of simulate";
    }
    return "unknown type " + std::to_string(static_cast<std::uint32_t>(type)) +
           " (from a newer ogive?)";
}

[[noreturn]] void refuse(const std::string& cause) { throw std::invalid_argument(cause); }

}  // namespace

std::uint64_t stored_length(std::string_view header) {
    if (!kMagic.starts_with(header.substr(0, kMagic.size()))) {
        refuse("not saved by ogive: the magic number at the start is missing");
    }
    if (header.size() < kHeaderSize) {
        refuse("truncated: " + std::to_string(header.size()) + " bytes are too few for a header");
    }
    const std::uint64_t version = read_number(header, kMagic.size(), 2);
    if (version > kFormatVersion) {
        refuse("format version " + std::to_string(version) + " is newer than version " +
               std::to_string(kFormatVersion) + ", which this release reads: upgrade ogive");
    }
    ByteReader::require(version > 0, "there is no format version 0");
    const std::uint64_t payload = read_number(header, kLengthOffset, 8);
    ByteReader::require(payload < std::uint64_t{1} << 62, "the length in the header is impossible");
    return kHeaderSize + payload + kChecksumSize;
}

ByteWriter::ByteWriter(StoredType type, std::uint16_t version) : bytes_(kMagic) {
    put(version, 2);
    u32(static_cast<std::uint32_t>(type));
    u64(0);
}

void ByteWriter::put(std::uint64_t value, int size) {
    char bytes[8];
    for (int i = 0; i < 8; ++i) bytes[i] = static_cast<char>(value >> 8 * i & 0xff);
    bytes_.append(bytes, static_cast<std::size_t>(size));
}

void ByteWriter::f64_array(const std::vector<double>& values) {
    u64(values.size());
    for (const double value : values) f64(value);
}

void ByteWriter::blob(std::string_view bytes) {
    u64(bytes.size());
    bytes_ += bytes;
}

std::string ByteWriter::finish() && {
    const std::uint64_t payload = bytes_.size() - kHeaderSize;
    for (std::size_t i = 0; i < 8; ++i) {
        bytes_[kLengthOffset + i] = static_cast<char>(payload >> 8 * i & 0xff);
    }
    u32(crc32(bytes_));
    return std::move(bytes_);
}

ByteReader::ByteReader(std::string_view bytes, StoredType type) {
    const std::uint64_t length = stored_length(bytes);
    if (bytes.size() < length) {
        refuse("truncated: " + std::to_string(bytes.size()) + " of " + std::to_string(length) +
               " bytes");
    }
    require(bytes.size() == length, "trailing bytes follow the length given in the header");
    const std::size_t end = bytes.size() - kChecksumSize;
    require(crc32(bytes.substr(0, end)) == read_number(bytes, end, kChecksumSize),
            "the checksum does not match");
    const auto stored = static_cast<StoredType>(read_number(bytes, kMagic.size() + 2, 4));
    if (stored != type) {
        refuse("wrong type: expected " + name_of(type) + ", found " + name_of(stored));
    }
    version_ = static_cast<std::uint16_t>(read_number(bytes, kMagic.size(), 2));
    rest_ = bytes.substr(kHeaderSize, end - kHeaderSize);
}

std::uint64_t ByteReader::take(std::size_t size) {
    require(size <= rest_.size(), "the payload ends early");
    const std::uint64_t value = read_number(rest_, 0, size);
    rest_.remove_prefix(size);
    return value;
}

bool ByteReader::flag() {
    const std::uint8_t value = u8();
    require(value <= 1, "a flag is neither 0 nor 1");
    return value == 1;
}

std::size_t ByteReader::length(std::size_t item_size) {
    const std::uint64_t items = u64();
    require(items <= rest_.size() / item_size, "an array's length exceeds the payload");
    return static_cast<std::size_t>(items);
}

std::vector<double> ByteReader::f64_array() {
    std::vector<double> values(length(8));
    for (double& value : values) value = f64();
    return values;
}

std::string_view ByteReader::blob() {
    const std::size_t size = length(1);
    const std::string_view bytes = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return bytes;
}

void ByteReader::finish() const { require(rest_.empty(), "the payload has bytes left over"); }

void ByteReader::require(bool holds, const char* otherwise) {
    if (!holds) refuse(std::string("corrupt data: ") + otherwise);
}

}  // namespace ogive::detail
