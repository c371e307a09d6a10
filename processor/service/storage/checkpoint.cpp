#include "processor/service/storage/checkpoint.hpp"

#include <algorithm>
#include <istream>
#include <new>
#include <ostream>
#include <streambuf>

#include "common/error.hpp"
#include "common/log.hpp"
#include "common/storage/file.hpp"
#include "common/storage/format.hpp"
#include "common/storage/gzip.hpp"

namespace ratecount::service {
namespace {

constexpr std::size_t kBlockBytes = 64U << 10U;
constexpr std::size_t kContentStart = kFileHeaderBytes + 4;
constexpr std::size_t kTrailerBytes = 4;
constexpr std::uint32_t kUncompressedFormat = 1;
constexpr std::chrono::hours kKeepDamagedFor{24};

/// A stretch of a file. It ends early where the file cannot be read.
class RangeReader : public std::streambuf {
 public:
  RangeReader(const File& file, std::uint64_t start, std::uint64_t end)
      : file_(file), at_(start), end_(end) {}

  std::string_view next_block() {
    block_ = file_.read_at(at_, std::min<std::uint64_t>(kBlockBytes, end_ - at_));
    at_ += block_.size();
    return block_;
  }

 private:
  int_type underflow() override {
    if (next_block().empty()) return traits_type::eof();
    setg(block_.data(), block_.data(), block_.data() + block_.size());
    return traits_type::to_int_type(block_.front());
  }

  const File& file_;
  std::uint64_t at_;
  std::uint64_t end_;
  std::string block_;
};

bool matches_its_trailer(const File& file, std::uint64_t size) {
  if (size < kContentStart + kTrailerBytes) return false;
  RangeReader reader(file, 0, size - kTrailerBytes);
  std::uint32_t sum = 0;
  for (auto block = reader.next_block(); !block.empty(); block = reader.next_block())
    sum = checksum(block, sum);
  return file.read_at(size - kTrailerBytes, kTrailerBytes) == encode_u32(sum);
}

std::filesystem::path damaged_path(std::filesystem::path path) { return path.concat(".damaged"); }

CheckpointState set_aside(const std::filesystem::path& path, std::string_view cause) {
  const std::filesystem::path aside = damaged_path(path);
  std::error_code ignored;  // If it cannot be moved, the next checkpoint replaces it.
  std::filesystem::rename(path, aside, ignored);
  std::filesystem::last_write_time(aside, std::filesystem::file_time_type::clock::now(), ignored);
  log_error("{} is damaged ({}), so RateCount starts without it. It is kept for a day as {}. Check the disk.",
            path.string(), cause, aside.filename().string());
  return CheckpointState::damaged;
}

void remove_expired_damaged_copy(const std::filesystem::path& path) {
  std::error_code error;
  const auto set_aside_at = std::filesystem::last_write_time(damaged_path(path), error);
  if (!error && set_aside_at + kKeepDamagedFor < std::filesystem::file_time_type::clock::now()) {
    std::filesystem::remove(damaged_path(path), error);
  }
}

}  // namespace

std::error_code write_checkpoint(const std::filesystem::path& path, std::uint32_t version,
                                 const std::function<void(std::ostream&)>& save) {
  remove_expired_damaged_copy(path);
  FileReplacement file(path);
  std::uint32_t sum = 0;
  const auto append = [&](std::string_view bytes) {
    sum = checksum(bytes, sum);
    file.append(bytes);
  };
  append(file_header(kCheckpointFormat) + encode_u32(version));
  GzipWriter writer(append);
  std::ostream stream(&writer);
  stream.exceptions(std::ios::badbit);
  save(stream);
  writer.finish();
  file.append(encode_u32(sum));
  return file.commit();
}

CheckpointState read_checkpoint(const std::filesystem::path& path, std::uint32_t newest_version,
                                const std::function<void(std::istream&, std::uint32_t version)>& load) {
  File file;
  std::error_code error = file.open(path);
  if (error == std::errc::no_such_file_or_directory) return CheckpointState::missing;
  const std::uint64_t size = error ? 0 : std::filesystem::file_size(path, error);
  if (error) {
    throw UserError(fmt::format("cannot read the checkpoint {}: {}", path.string(), error.message()),
                    "Give the state folder and its files to the user that runs RateCount");
  }

  const std::string start = file.read_at(0, kContentStart);
  const std::optional<std::uint32_t> format = header_version(start, kCheckpointFormat);
  refuse_newer(path, format.value_or(0), kCheckpointFormat.version);
  if (!format || start.size() < kContentStart || !matches_its_trailer(file, size)) {
    return set_aside(path, "its checksum is wrong");
  }
  const std::uint32_t version = decode_u32(std::string_view(start).substr(kFileHeaderBytes));
  refuse_newer(path, version, newest_version);

  RangeReader reader(file, kContentStart, size - kTrailerBytes);
  GzipReader decompressed(reader);
  std::istream stream(*format == kUncompressedFormat ? static_cast<std::streambuf*>(&reader) : &decompressed);
  stream.exceptions(std::ios::badbit);
  try {
    load(stream, version);
  } catch (const UserError&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw UserError(fmt::format("there is not enough memory to load {}", path.string()),
                    "Give RateCount more memory, or move the file away to start without it");
  } catch (const std::exception& failure) {
    return set_aside(path, failure.what());
  }
  return CheckpointState::loaded;
}

std::string damaged_checkpoint_problem(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::exists(damaged_path(path), ignored)) return {};
  return fmt::format(
      "The checkpoint was damaged, so the areas have started cold. What the site has gathered is not "
      "affected. Check the disk. To end this report, delete {} in the state folder; the service does so "
      "after a day.",
      damaged_path(path).filename().string());
}

}  // namespace ratecount::service
