#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>

#include "sniffer/capture/input_file.hpp"
#include "sniffer/sources/live_source.hpp"
#include "sniffer/sources/poll_flag.hpp"

namespace ratecount::sniffer {

/// A live source made from a blocking reader, which gets a thread of its own.
class PipedSource final : public LiveSource {
 public:
  /// Reads its input to the end and calls put() for each frame. What it throws, next() throws.
  using Reader = std::function<void(InputFile, PipedSource&)>;

  /// Leaves room for tcpdump, which holds frames for up to a second, and for the network.
  static constexpr Duration kLag = std::chrono::seconds{3};

  PipedSource(const std::filesystem::path& path, Reader reader, std::string description,
              std::string silence_remedy, std::optional<Duration> patience = {},
              std::string no_probes_remedy = {});
  ~PipedSource() override;

  /// For the reader. Waits while the queue is full, so nothing is lost.
  void put(Verdict verdict, const Probe& probe);
  /// For the reader of a capture, once it has read the header.
  void describe_link(LinkType link);
  /// For the reader: set when it should return.
  const PollFlag& stopping() const { return stopping_; }

  std::string name() const override { return name_; }
  std::string description() const override;
  void open() override {}
  void close() override {}
  int descriptor() const override { return ready_.descriptor(); }
  bool next(Probe& probe) override;
  std::optional<Duration> patience() const override { return patience_; }
  std::string silence_remedy() const override { return silence_remedy_; }
  std::string no_probes_remedy() const override { return no_probes_remedy_; }
  std::string format_remedy() const override {
    return "Check the command that writes to the pipe, or try another adapter at the far end";
  }
  Duration lag() const override { return kLag; }
  bool ended() const override { return ended_; }

 private:
  void run_reader();

  InputFile input_;
  const std::string name_;
  const Reader reader_;
  const std::string silence_remedy_;
  const std::string no_probes_remedy_;
  const std::optional<Duration> patience_;
  PollFlag ready_;
  PollFlag stopping_;
  StoredProbe current_;
  bool ended_ = false;

  mutable std::mutex mutex_;  ///< Guards the next six.
  std::string description_;
  std::condition_variable room_;
  std::deque<StoredProbe> queue_;
  FrameFilter read_;
  bool reader_done_ = false;
  std::exception_ptr failure_;

  std::thread thread_;  ///< Started by the first next(), when the process has dropped its privileges.
};

}  // namespace ratecount::sniffer
