#include "sniffer/pseudonym/site_key.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sodium.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "common/descriptor.hpp"
#include "common/error.hpp"
#include "common/files.hpp"
#include "sniffer/decode/address_text.hpp"

namespace ratecount::sniffer {

SiteKey::SiteKey() {
  if (sodium_init() < 0) throw std::runtime_error("libsodium did not start");
}

SiteKey SiteKey::random() {
  SiteKey key;
  randombytes_buf(key.bytes_.data(), key.bytes_.size());
  return key;
}

SiteKey SiteKey::parse(std::string_view text) {
  std::string digits(text);
  std::erase_if(digits, [](char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); });
  SiteKey key;
  if (!parse_hex(digits, key.bytes_)) {
    throw UserError("the key is not 64 hexadecimal digits",
                    "Copy the site's key again, or create one with `ratecount-sniffer --create-key FILE`");
  }
  return key;
}

SiteKey SiteKey::load(const std::filesystem::path& path) {
  if (std::error_code error; !std::filesystem::exists(path, error) && !error) {
    throw UserError(fmt::format("the key file {} does not exist", path.string()),
                    fmt::format("Copy it from another sniffer of the site, or create the first with "
                                "`ratecount-sniffer --create-key {}`",
                                path.string()));
  }
  const std::string text = read_text_file(path, "key file");
  try {
    return parse(text);
  } catch (const UserError& error) {
    throw UserError(path.string(), error);
  }
}

void SiteKey::save(const std::filesystem::path& path) const {
  const auto failure = [&](int error) {
    return UserError(fmt::format("cannot create the key file {}: {}", path.string(),
                                 std::generic_category().message(error)),
                     error == EEXIST
                         ? "Keep it, or remove it first and give the new key to every sniffer of the site"
                         : "Check the path and its permissions");
  };
  std::string line(2 * bytes_.size() + 1, '\0');
  sodium_bin2hex(line.data(), line.size(), bytes_.data(), bytes_.size());
  line.back() = '\n';

  const Descriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  if (!file) throw failure(errno);
  errno = ENOSPC;  // What a short write means.
  if (::write(file.get(), line.data(), line.size()) == std::ssize(line) && ::fsync(file.get()) == 0) return;
  const int error = errno;
  ::unlink(path.c_str());
  throw failure(error);
}

SiteKey::Subkey SiteKey::derive(std::string_view purpose, std::int64_t number) const {
  const std::string label = fmt::format("ratecount 1 {} {}", purpose, number);
  Subkey subkey{};
  crypto_generichash(subkey.data(), subkey.size(), reinterpret_cast<const unsigned char*>(label.data()),
                     label.size(), bytes_.data(), bytes_.size());
  return subkey;
}

}  // namespace ratecount::sniffer
