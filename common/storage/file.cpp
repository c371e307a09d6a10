#include "common/storage/file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <mutex>

#include "common/error.hpp"

namespace ratecount {
namespace {

std::error_code errno_if(bool failed) {
  return failed ? std::error_code(errno, std::generic_category()) : std::error_code();
}

/// A limit on file size would end the process. With its signal ignored it is an error like a full disk.
void survive_size_limits() {
  static std::once_flag once;
  std::call_once(once, [] {
    struct sigaction action{};
    if (::sigaction(SIGXFSZ, nullptr, &action) == 0 && action.sa_handler == SIG_DFL) {
      std::signal(SIGXFSZ, SIG_IGN);
    }
  });
}

}  // namespace

std::error_code File::open(const std::filesystem::path& path) {
  descriptor_ = Descriptor(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  return errno_if(!descriptor_);
}

std::error_code File::create(const std::filesystem::path& path) {
  survive_size_limits();
  descriptor_ = Descriptor(::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, S_IRUSR | S_IWUSR));
  return errno_if(!descriptor_);
}

std::string File::read_at(std::uint64_t offset, std::size_t size) const {
  std::string bytes(size, '\0');
  std::size_t filled = 0;
  while (filled < size) {
    const ssize_t got =
        ::pread(descriptor_.get(), bytes.data() + filled, size - filled, static_cast<off_t>(offset + filled));
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0) break;
    filled += static_cast<std::size_t>(got);
  }
  bytes.resize(filled);
  return bytes;
}

std::error_code File::write_at(std::uint64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t put = ::pwrite(descriptor_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (put < 0 && errno == EINTR) continue;
    if (put < 0) return errno_if(true);
    bytes.remove_prefix(static_cast<std::size_t>(put));
    offset += static_cast<std::uint64_t>(put);
  }
  return {};
}

std::error_code File::truncate(std::uint64_t size) const {
  return errno_if(::ftruncate(descriptor_.get(), static_cast<off_t>(size)) != 0);
}

std::error_code File::sync() const { return errno_if(::fsync(descriptor_.get()) != 0); }

std::error_code File::lock() const { return errno_if(::flock(descriptor_.get(), LOCK_EX | LOCK_NB) != 0); }

void make_private_folder(const std::filesystem::path& folder) {
  const std::filesystem::path named = folder.has_filename() ? folder : folder.parent_path();
  std::error_code error;
  if (named.has_parent_path()) std::filesystem::create_directories(named.parent_path(), error);
  if (!error) error = errno_if(::mkdir(named.c_str(), S_IRWXU) != 0 && errno != EEXIST);
  if (!error) error = errno_if(::access((named / ".").c_str(), R_OK | W_OK | X_OK) != 0);
  if (error) {
    throw UserError(fmt::format("cannot keep state in {}: {}", folder.string(), error.message()),
                    "Set state_dir to a folder that this user may write to");
  }
}

std::error_code sync_path(const std::filesystem::path& path) {
  File file;
  const std::error_code error = file.open(path);
  return error ? error : file.sync();
}

FileReplacement::FileReplacement(std::filesystem::path path)
    : path_(std::move(path)), temporary_(path_.string().append(kSuffix)), error_(file_.create(temporary_)) {}

FileReplacement::~FileReplacement() { ::unlink(temporary_.c_str()); }

void FileReplacement::append(std::string_view bytes) {
  if (!error_) error_ = file_.write_at(size_, bytes);
  size_ += bytes.size();
}

std::error_code FileReplacement::commit() {
  if (!error_) error_ = file_.sync();
  if (!error_) std::filesystem::rename(temporary_, path_, error_);
  if (!error_) error_ = sync_path(path_.has_parent_path() ? path_.parent_path() : ".");
  return error_;
}

}  // namespace ratecount
