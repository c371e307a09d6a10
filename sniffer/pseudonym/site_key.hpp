#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <string_view>

namespace ratecount::sniffer {

/// The secret that all sniffers of a site share.
class SiteKey {
 public:
  /// A key for one purpose. It reveals neither the site key nor any other subkey.
  using Subkey = std::array<std::uint8_t, 16>;

  /// A new key that nobody else holds.
  static SiteKey random();
  /// Reads 64 hexadecimal digits; white space is skipped. Throws UserError, without quoting the text.
  static SiteKey parse(std::string_view text);
  /// Throws UserError.
  static SiteKey load(const std::filesystem::path& path);

  /// Writes a new file that only its owner can read. Throws UserError rather than replace one.
  void save(const std::filesystem::path& path) const;

  /// The same on every machine, whatever its byte order.
  Subkey derive(std::string_view purpose, std::int64_t number) const;

 private:
  SiteKey();

  std::array<std::uint8_t, 32> bytes_{};
};

}  // namespace ratecount::sniffer
