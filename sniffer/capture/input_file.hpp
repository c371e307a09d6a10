#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/descriptor.hpp"

struct z_stream_s;

namespace ratecount::sniffer {

/// The content of a file or pipe, read once from front to back and unpacked if it is in gzip format.
class InputFile {
 public:
  /// "-" is standard input. Throws UserError.
  explicit InputFile(const std::filesystem::path& path);
  /// `name` is for messages.
  InputFile(Descriptor file, std::string name);

  /// The next `size` bytes, or fewer at the end, which read() will return again.
  std::string_view peek(std::size_t size);
  /// Waits for at least one byte; 0 at the end, and after a problem().
  std::size_t read(std::span<char> buffer);

  /// Makes reads end as soon as `descriptor` is readable, so that a silent pipe cannot block a shutdown.
  void interrupt_on(int descriptor) { interrupt_ = descriptor; }
  /// Has `callback` run whenever a read must wait, and every second while it does. It must not throw.
  void on_wait(std::function<void()> callback) { on_wait_ = std::move(callback); }

  const std::string& name() const { return name_; }
  /// Progress, in bytes as stored.
  std::uint64_t bytes_read() const { return bytes_read_; }
  /// Nothing for a pipe.
  std::optional<std::uint64_t> size() const { return size_; }
  /// Why the content ended early; empty if it did not.
  const std::string& problem() const { return problem_; }

 private:
  struct InflaterEnd {
    void operator()(z_stream_s* stream) const;
  };

  void detect_gzip();
  std::size_t read_content(std::span<char> buffer);
  std::size_t read_packed(std::span<char> buffer);
  std::size_t read_stored(std::span<char> buffer);
  bool wait_for_bytes();

  Descriptor file_;
  std::string name_;
  int interrupt_ = -1;
  std::function<void()> on_wait_;
  std::optional<std::uint64_t> size_;
  std::uint64_t bytes_read_ = 0;
  bool started_ = false;
  std::string peeked_;
  std::unique_ptr<z_stream_s, InflaterEnd> inflater_;
  std::vector<char> packed_;
  bool inside_member_ = true;  ///< A gzip file is a series of members.
  std::string problem_;
};

}  // namespace ratecount::sniffer
