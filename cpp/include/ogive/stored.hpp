// Saving to a file, and loading from one.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace ogive {
namespace detail {

void write_record(const std::filesystem::path& path, std::string_view bytes);
std::string read_record(const std::filesystem::path& path);

}  // namespace detail

/// The base of every class with `to_bytes` and `from_bytes`. Python, the command and every later
/// release open its files. A failure of the file system throws std::filesystem::filesystem_error.
template <class T>
class Stored {
public:
    /// The file is replaced in one step, so any failure leaves the old one whole. It keeps its
    /// permissions, and a read-only one is refused.
    void save(const std::filesystem::path& path) const {
        detail::write_record(path, static_cast<const T&>(*this).to_bytes());
    }

    /// Gives what was saved, bit for bit. A file that is foreign, corrupt, of another class or from
    /// a newer release throws std::invalid_argument.
    static T load(const std::filesystem::path& path) {
        return T::from_bytes(detail::read_record(path));
    }
};

}  // namespace ogive
