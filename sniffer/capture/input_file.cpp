#include "sniffer/capture/input_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <zlib.h>

#include <array>

#include "common/error.hpp"

namespace ratecount::sniffer {
namespace {

constexpr std::string_view kGzipMagic = "\x1F\x8B";

/// Without O_NONBLOCK, opening a named pipe would wait for its writer and could not be interrupted.
Descriptor open_input(const std::filesystem::path& path) {
  Descriptor file(path == "-" ? ::dup(STDIN_FILENO)
                              : ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  if (!file) {
    const std::string reason = errno_text();
    throw UserError(fmt::format("cannot read {}: {}", path.string(), reason),
                    "Check the path and its permissions");
  }
  return file;
}

}  // namespace

void InputFile::InflaterEnd::operator()(z_stream_s* stream) const {
  inflateEnd(stream);
  delete stream;
}

InputFile::InputFile(const std::filesystem::path& path)
    : InputFile(open_input(path), path == "-" ? "standard input" : path.string()) {}

InputFile::InputFile(Descriptor file, std::string name) : file_(std::move(file)), name_(std::move(name)) {
  struct stat status{};
  if (::fstat(file_.get(), &status) != 0) return;
  if (S_ISDIR(status.st_mode)) throw UserError(name_ + " is a folder", "Name the files in it");
  if (S_ISREG(status.st_mode)) size_ = status.st_size;
}

std::string_view InputFile::peek(std::size_t size) {
  detect_gzip();
  std::array<char, 4096> block{};
  while (peeked_.size() < size) {
    const std::size_t count = read_content(block);
    if (count == 0) break;
    peeked_.append(block.data(), count);
  }
  return std::string_view(peeked_).substr(0, size);
}

std::size_t InputFile::read(std::span<char> buffer) {
  detect_gzip();
  if (peeked_.empty()) return read_content(buffer);
  const std::size_t count = peeked_.copy(buffer.data(), buffer.size());
  peeked_.erase(0, count);
  return count;
}

// zlib's own gzread() waits until its buffer is full, which would hold back a live stream.
void InputFile::detect_gzip() {
  if (std::exchange(started_, true) || peek(kGzipMagic.size()) != kGzipMagic) return;
  constexpr int kGzipOnly = 16 + MAX_WBITS;
  inflater_.reset(new z_stream{});
  if (inflateInit2(inflater_.get(), kGzipOnly) != Z_OK) throw std::bad_alloc();
  packed_.resize(std::size_t{64} * 1024);
  inflater_->avail_in = static_cast<uInt>(peeked_.copy(packed_.data(), packed_.size()));
  inflater_->next_in = reinterpret_cast<Bytef*>(packed_.data());
  peeked_.clear();
}

std::size_t InputFile::read_content(std::span<char> buffer) {
  if (!problem_.empty() || buffer.empty()) return 0;
  return inflater_ ? read_packed(buffer) : read_stored(buffer);
}

std::size_t InputFile::read_packed(std::span<char> buffer) {
  z_stream& stream = *inflater_;
  stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
  stream.avail_out = static_cast<uInt>(buffer.size());
  while (stream.avail_out == buffer.size() && problem_.empty()) {
    const int result = inflate(&stream, Z_NO_FLUSH);
    if (result == Z_STREAM_END) {
      inflateReset(&stream);
      inside_member_ = false;
    } else if (result == Z_OK) {
      inside_member_ = true;
    } else if (result != Z_BUF_ERROR) {
      problem_ = "its gzip data is damaged";
    } else {
      stream.next_in = reinterpret_cast<Bytef*>(packed_.data());
      stream.avail_in = static_cast<uInt>(read_stored(packed_));
      if (stream.avail_in > 0) continue;
      if (inside_member_ && problem_.empty()) problem_ = "its gzip data ends too soon";
      break;
    }
  }
  return buffer.size() - stream.avail_out;
}

std::size_t InputFile::read_stored(std::span<char> buffer) {
  while (wait_for_bytes()) {
    const ssize_t count = ::read(file_.get(), buffer.data(), buffer.size());
    if (count >= 0) {
      bytes_read_ += static_cast<std::uint64_t>(count);
      return static_cast<std::size_t>(count);
    }
    if (errno != EINTR && errno != EAGAIN) {
      problem_ = errno_text();
      break;
    }
  }
  return 0;
}

bool InputFile::wait_for_bytes() {
  std::array<pollfd, 2> waits{{{.fd = file_.get(), .events = POLLIN}, {.fd = interrupt_, .events = POLLIN}}};
  for (int milliseconds = 0; ::poll(waits.data(), waits.size(), milliseconds) <= 0; milliseconds = 1000) {
    if (on_wait_) on_wait_();
  }
  return waits[1].revents == 0;
}

}  // namespace ratecount::sniffer
