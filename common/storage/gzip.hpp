#pragma once

#include <functional>
#include <memory>
#include <streambuf>
#include <string>
#include <string_view>

struct z_stream_s;

namespace ratecount {

/// Compresses what is written to it in the gzip format, and passes the result on in blocks.
class GzipWriter : public std::streambuf {
 public:
  using Sink = std::function<void(std::string_view)>;

  explicit GzipWriter(Sink sink);
  ~GzipWriter() override;

  /// Passes on the rest. Write nothing after it.
  void finish();

 private:
  int_type overflow(int_type next) override;
  void compress_pending(int flush);

  Sink sink_;
  std::string plain_;
  std::string compressed_;
  std::unique_ptr<z_stream_s> stream_;
};

/// Reads one gzip stream from `source`, which must outlive it. Reading throws std::runtime_error where that
/// stream is damaged or ends early.
class GzipReader : public std::streambuf {
 public:
  explicit GzipReader(std::streambuf& source);
  ~GzipReader() override;

 private:
  int_type underflow() override;

  std::streambuf& source_;
  std::string compressed_;
  std::string plain_;
  std::unique_ptr<z_stream_s> stream_;
};

}  // namespace ratecount
