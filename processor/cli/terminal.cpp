#include "processor/cli/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>

#include "common/error.hpp"

namespace ratecount::cli {

void print_output(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stdout); }

void flush_output() {
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    throw UserError("the output could not be written", "Check that its disk has room");
  }
}

void print_warning(std::string_view text) { fmt::print(stderr, "warning: {}\n", text); }

void print_warnings(const std::vector<std::string>& texts) { std::ranges::for_each(texts, print_warning); }

void check_replaceable(std::string_view option, const std::string& path, std::string_view mark) {
  std::error_code absent;
  if (!std::filesystem::is_regular_file(path, absent) || std::filesystem::is_empty(path, absent)) return;
  std::string start(200, ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  if (start.find(mark) != std::string::npos) return;
  throw UserError(fmt::format("{} would replace {}, which is another kind of file", option, path),
                  "Choose a new name, or delete that file first");
}

ProgressBar::ProgressBar(std::uint64_t total) : total_(total), terminal_(isatty(STDERR_FILENO) != 0) {}

void ProgressBar::show(std::uint64_t done) {
  constexpr std::uint64_t kWidth = 30;
  if (!terminal_) return;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + std::chrono::milliseconds{100};
  drawn_ = true;
  const double megabytes = static_cast<double>(done) / 1e6;
  if (total_ == 0) return fmt::print(stderr, "\r{:.1f} MB read", megabytes);
  const std::uint64_t percent = std::min<std::uint64_t>(100, 100 * done / total_);
  fmt::print(stderr, "\r[{:<{}}] {:3}%  {:.1f} MB", std::string(percent * kWidth / 100, '#'), kWidth, percent,
             megabytes);
}

void ProgressBar::erase() {
  if (drawn_) std::fputs("\r\033[K", stderr);
  drawn_ = false;
}

}  // namespace ratecount::cli
