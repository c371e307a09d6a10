#include "processor/service/alert_file.hpp"

#include "common/files.hpp"
#include "common/log.hpp"
#include "common/storage/file.hpp"
#include "processor/outputs/alerts/stored_alerts.hpp"

namespace ratecount::service {

outputs::AlertRecords AlertFile::load() const {
  constexpr std::size_t kLargest = 256'000'000;
  if (std::error_code unknown; !std::filesystem::exists(path_, unknown)) return {};
  try {
    return outputs::decode_alert_records(read_file(path_, "file of alerts", kLargest));
  } catch (const std::exception&) {
    log_warning(
        "{} cannot be read, so alerts begin anew, and those that were open are sent again. Check the disk.",
        path_.string());
    return {};
  }
}

std::error_code AlertFile::save(const outputs::AlertRecords& records) {
  const std::filesystem::path temporary = path_.string().append(FileReplacement::kSuffix);
  File file;
  std::error_code error = file.create(temporary);
  if (!error) error = file.write_at(0, outputs::encode_alert_records(records));
  if (!error) std::filesystem::rename(temporary, path_, error);
  if (!error) unsynced_ = true;
  return error;
}

void AlertFile::sync() {
  if (unsynced_.exchange(false) && (sync_path(path_) || sync_path(path_.parent_path()))) unsynced_ = true;
}

}  // namespace ratecount::service
