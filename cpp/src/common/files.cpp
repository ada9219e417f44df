// Files for C++ programs. Python has its own, in _storage/files.py, since they must answer Ctrl-C
// and raise OSError.
#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstdio>
#include <memory>
#include <random>
#include <thread>

#include "common/bytes.hpp"
#include "ogive/stored.hpp"

#ifdef _WIN32
#include <io.h>
#else
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#endif

namespace ogive::detail {
namespace {

namespace fs = std::filesystem;

constexpr int kMostLinks = 40;
constexpr std::size_t kReadSize = 1 << 16;

#ifdef _WIN32
constexpr int kRetries = 11;  // after 1, 2, 4, ... ms: two seconds in all
#else
constexpr int kRetries = 0;
#endif

/// Windows cannot replace a file that someone has open, or open one that is being replaced. So try
/// again while `attempt` says that it was refused.
template <class Attempt>
void while_refused(Attempt attempt) {
    for (int i = 0; attempt() && i < kRetries; ++i) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1 << i));
    }
}

bool flush_to_disk(int descriptor) {
#ifdef _WIN32
    return _commit(descriptor) == 0;
#else
#ifdef F_FULLFSYNC  // on macOS, fsync leaves the data in the drive's cache
    if (fcntl(descriptor, F_FULLFSYNC) == 0) return true;
#endif
    return fsync(descriptor) == 0;
#endif
}

enum class Mode { read, append, create_new };

/// An open file, whose failures name the path that the user gave.
class File {
public:
    File(const fs::path& path, Mode mode, const fs::path& shown) : shown_(shown) {
#ifdef _WIN32
        // Not every C library there has the mode "x". The new file's name is random in any case.
        constexpr const wchar_t* modes[] = {L"rb", L"ab", L"wb"};
        while_refused([&] {
            file_ = _wfopen(path.c_str(), modes[static_cast<int>(mode)]);
            return file_ == nullptr && errno == EACCES;
        });
#else
        constexpr const char* modes[] = {"rb", "ab", "wbx"};
        file_ = std::fopen(path.c_str(), modes[static_cast<int>(mode)]);
#endif
        require(file_ != nullptr, "cannot open");
    }
    File(const File&) = delete;
    ~File() { std::fclose(file_); }

    /// Appends up to n bytes, and says whether there were so many.
    bool read(std::size_t n, std::string& to) {
        const std::size_t start = to.size();
        to.resize(start + n);
        to.resize(start + std::fread(&to[start], 1, n, file_));
        require(std::ferror(file_) == 0, "cannot read");
        return to.size() == start + n;
    }

    void write(std::string_view bytes) {
        require(std::fwrite(bytes.data(), 1, bytes.size(), file_) == bytes.size() &&
                    std::fflush(file_) == 0,
                "cannot write");
    }

    void sync() { require(flush_to_disk(fileno(file_)), "cannot write"); }

    /// As far as is allowed.
    void take_owner_of([[maybe_unused]] const fs::path& old) {
#ifndef _WIN32
        struct stat status;
        if (stat(old.c_str(), &status) != 0) return;
        if (fchown(fileno(file_), status.st_uid, status.st_gid) == 0) return;
        [[maybe_unused]] const int refused =
            fchown(fileno(file_), static_cast<uid_t>(-1), status.st_gid);
#endif
    }

private:
    void require(bool holds, const char* otherwise) const {
        const std::error_code cause(errno, std::generic_category());
        if (!holds) throw fs::filesystem_error(otherwise, shown_, cause);
    }

    std::FILE* file_;
    fs::path shown_;
};

/// A rename asks only the folder. A file that nobody may write stops the superuser too.
void require_writable(const fs::path& path, fs::perms mode) {
    using enum fs::perms;
    if ((mode & (owner_write | group_write | others_write)) == none) {
        throw fs::filesystem_error("cannot write", path,
                                   std::make_error_code(std::errc::permission_denied));
    }
    const File trial(path, Mode::append, path);
}

/// The file that a link leads to, which need not exist.
fs::path through_links(fs::path path) {
    for (int i = 0; i < kMostLinks && fs::is_symlink(path); ++i) {
        path = path.parent_path() / fs::read_symlink(path);
    }
    return fs::absolute(path);
}

/// Makes a rename survive a power cut, where the system can.
void sync_folder([[maybe_unused]] const fs::path& folder) {
#ifndef _WIN32
    const int descriptor = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return;
    flush_to_disk(descriptor);
    close(descriptor);
#endif
}

}  // namespace

void write_record(const fs::path& path, std::string_view bytes) {
    const fs::file_status old = fs::status(path);
    if (fs::exists(old) && !fs::is_regular_file(old)) {
        return File(path, Mode::append, path).write(bytes);  // a pipe must not be replaced
    }
    if (fs::exists(old)) require_writable(path, old.permissions());

    const fs::path target = through_links(path);
    std::random_device random;
    const fs::path temporary = target.parent_path() / (".ogive-" + std::to_string(random()) +
                                                       std::to_string(random()) + ".tmp");
    auto file = std::make_unique<File>(temporary, Mode::create_new, path);
    try {
        if (fs::exists(old)) {
            file->take_owner_of(target);
            fs::permissions(temporary, old.permissions());
        }
        file->write(bytes);
        file->sync();
        file.reset();
        std::error_code cause;
        while_refused([&] {
            fs::rename(temporary, target, cause);
            return static_cast<bool>(cause);  // its code differs between C++ libraries
        });
        if (cause) throw fs::filesystem_error("cannot replace", path, cause);
    } catch (...) {
        file.reset();
        std::error_code ignored;
        fs::remove(temporary, ignored);
        throw;
    }
    sync_folder(target.parent_path());
}

// It reads no further than the header justifies, but for one byte that shows trailing ones.
std::string read_record(const fs::path& path) {
    File file(path, Mode::read, path);
    std::string bytes;
    file.read(kHeaderSize, bytes);
    const std::uint64_t wanted = stored_length(bytes) + 1;
    for (bool more = true; more && bytes.size() < wanted;) {
        more = file.read(std::min<std::uint64_t>(wanted - bytes.size(), kReadSize), bytes);
    }
    return bytes;
}

}  // namespace ogive::detail
