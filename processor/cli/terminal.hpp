#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ratecount::cli {

/// Writes to standard output.
void print_output(std::string_view text);
/// Throws UserError if anything could not be written.
void flush_output();

void print_warning(std::string_view text);
void print_warnings(const std::vector<std::string>& texts);

/// Throws UserError if the option's file exists and is not an earlier output, which has `mark` near its
/// start. A slip on the command line must not destroy a capture or a head count.
void check_replaceable(std::string_view option, const std::string& path, std::string_view mark);

/// A line on standard error that shows how much is read, if that is a terminal. It erases itself.
class ProgressBar {
 public:
  /// `total` is in bytes; 0 if unknown.
  explicit ProgressBar(std::uint64_t total);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  void show(std::uint64_t done);
  /// Makes room for other output; the next show() draws it again.
  void erase();

 private:
  std::uint64_t total_;
  bool terminal_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point next_draw_;
};

}  // namespace ratecount::cli
