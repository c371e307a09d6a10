#include "processor/outputs/bacnet/subscription_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "common/error.hpp"
#include "common/log.hpp"
#include "common/storage/file.hpp"

namespace ratecount::outputs::bacnet {
namespace {

constexpr std::string_view kSubscriptionsFileName = "bacnet-subscriptions";

/// Nothing if there is no such file.
std::optional<std::string> read_subscriptions_file(const std::filesystem::path& path) {
  constexpr std::uintmax_t kMostBytes = 16U << 20U;  // Far more than a full table takes.
  File file;
  std::error_code error = file.open(path);
  if (error == std::errc::no_such_file_or_directory) return std::nullopt;
  const std::uintmax_t size = error ? 0 : std::filesystem::file_size(path, error);
  if (error) {
    throw UserError(fmt::format("cannot read {}: {}", path.string(), error.message()),
                    "Give the state folder and its files to the user that runs RateCount");
  }
  std::string bytes = file.read_at(0, static_cast<std::size_t>(std::min(size, kMostBytes)));
  refuse_newer(path, header_version(bytes, kSubscriptionsFormat).value_or(0), kSubscriptionsFormat.version);
  return bytes;
}

std::error_code write_subscriptions_file(const std::filesystem::path& path,
                                         std::vector<KeptSubscription> subscriptions, ClockReadings now) {
  FileReplacement file(path);
  file.append(encode_subscriptions(std::move(subscriptions), now));
  return file.commit();
}

}  // namespace

void refuse_newer_subscriptions(const std::filesystem::path& state_dir) {
  read_subscriptions_file(state_dir / kSubscriptionsFileName);
}

SubscriptionFile::SubscriptionFile(const std::filesystem::path& state_dir)
    : path_(state_dir / kSubscriptionsFileName) {}

std::vector<KeptSubscription> SubscriptionFile::load(ClockReadings now) {
  const std::optional<std::string> bytes = read_subscriptions_file(path_);
  if (!bytes) return {};
  if (auto subscriptions = decode_subscriptions(*bytes, now)) return std::move(*subscriptions);
  was_damaged_ = true;
  saved_.reset();
  log_error("{} is damaged, so BACnet controllers hear nothing until they subscribe again. Check the disk.",
            path_.string());
  return {};
}

void SubscriptionFile::follow(const CovSubscriptions& subscriptions, ClockReadings now) {
  if (writing_.valid()) {
    if (writing_.wait_for(Duration::zero()) != std::future_status::ready) return;
    settle(writing_.get());
  }
  if (holds(subscriptions) || now.steady < next_write_) return;
  paid_off_ = std::max(paid_off_, now.steady) + kPause;
  next_write_ = std::max<Duration>(now.steady + kShortestPause, paid_off_ - (kQuickWrites - 1) * kPause);
  being_saved_ = subscriptions.revision();
  writing_ =
      std::async(std::launch::async, write_subscriptions_file, path_, subscriptions.kept(now.steady), now);
}

void SubscriptionFile::close(const CovSubscriptions& subscriptions, ClockReadings now) {
  if (writing_.valid()) settle(writing_.get());
  std::vector<KeptSubscription> kept = subscriptions.kept(now.steady);
  if (subscriptions.size() == 0 && holds(subscriptions)) return;
  for (KeptSubscription& subscription : kept) subscription.being_renewed = false;
  being_saved_ = subscriptions.revision();
  settle(write_subscriptions_file(path_, std::move(kept), now));
}

void SubscriptionFile::settle(std::error_code error) {
  if (!error) {
    saved_ = being_saved_;
    problem_.clear();
    return;
  }
  const bool is_new = problem_.empty();
  problem_ = fmt::format(
      "the subscriptions cannot be saved: {}. A restart would lose the latest ones; free some space for the "
      "state folder.",
      error.message());
  if (is_new) log_warning("BACnet: {}", problem_);
}

}  // namespace ratecount::outputs::bacnet
