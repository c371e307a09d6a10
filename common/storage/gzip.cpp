#include "common/storage/gzip.hpp"

#include <zlib.h>

#include <new>
#include <stdexcept>
#include <utility>

namespace ratecount {
namespace {

constexpr uInt kGzipBlockBytes = 64U << 10U;
constexpr int kGzipWindowBits = 16 + MAX_WBITS;  // The 16 asks for gzip's header and trailer.

Bytef* zlib_bytes(std::string& block) { return reinterpret_cast<Bytef*>(block.data()); }

}  // namespace

GzipWriter::GzipWriter(Sink sink)
    : sink_(std::move(sink)),
      plain_(kGzipBlockBytes, '\0'),
      compressed_(kGzipBlockBytes, '\0'),
      stream_(std::make_unique<z_stream>()) {
  constexpr int kDefaultMemoryLevel = 8;
  if (deflateInit2(stream_.get(), Z_BEST_SPEED, Z_DEFLATED, kGzipWindowBits, kDefaultMemoryLevel,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  setp(plain_.data(), plain_.data() + plain_.size());
}

GzipWriter::~GzipWriter() { deflateEnd(stream_.get()); }

void GzipWriter::finish() { compress_pending(Z_FINISH); }

GzipWriter::int_type GzipWriter::overflow(int_type next) {
  compress_pending(Z_NO_FLUSH);
  return next == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(next));
}

void GzipWriter::compress_pending(int flush) {
  stream_->next_in = zlib_bytes(plain_);
  stream_->avail_in = static_cast<uInt>(pptr() - pbase());
  do {
    stream_->next_out = zlib_bytes(compressed_);
    stream_->avail_out = kGzipBlockBytes;
    deflate(stream_.get(), flush);  // It cannot fail on a stream that was set up.
    sink_({compressed_.data(), kGzipBlockBytes - stream_->avail_out});
  } while (stream_->avail_out == 0);
  setp(plain_.data(), plain_.data() + plain_.size());
}

GzipReader::GzipReader(std::streambuf& source)
    : source_(source),
      compressed_(kGzipBlockBytes, '\0'),
      plain_(kGzipBlockBytes, '\0'),
      stream_(std::make_unique<z_stream>()) {
  if (inflateInit2(stream_.get(), kGzipWindowBits) != Z_OK) throw std::bad_alloc();
}

GzipReader::~GzipReader() { inflateEnd(stream_.get()); }

GzipReader::int_type GzipReader::underflow() {
  stream_->next_out = zlib_bytes(plain_);
  stream_->avail_out = kGzipBlockBytes;
  while (stream_->avail_out == kGzipBlockBytes) {
    if (stream_->avail_in == 0) {
      stream_->next_in = zlib_bytes(compressed_);
      stream_->avail_in = static_cast<uInt>(source_.sgetn(compressed_.data(), kGzipBlockBytes));
    }
    const int outcome = inflate(stream_.get(), Z_NO_FLUSH);
    if (outcome == Z_STREAM_END) break;
    if (outcome == Z_MEM_ERROR) throw std::bad_alloc();
    if (outcome != Z_OK) throw std::runtime_error("it cannot be decompressed");
  }
  setg(plain_.data(), plain_.data(), plain_.data() + (kGzipBlockBytes - stream_->avail_out));
  return gptr() == egptr() ? traits_type::eof() : traits_type::to_int_type(*gptr());
}

}  // namespace ratecount
