#include "processor/outputs/http/header_checks.hpp"

#include <boost/url/grammar/alnum_chars.hpp>
#include <boost/url/grammar/ci_string.hpp>

#include <algorithm>
#include <array>

#include "common/error.hpp"

namespace ratecount::outputs {

void check_header_name(std::string_view name) {
  namespace grammar = boost::urls::grammar;
  const auto allowed = [](char c) { return grammar::alnum_chars(c) || c == '-' || c == '_'; };
  if (name.empty() || !std::ranges::all_of(name, allowed)) {
    throw UserError("the header's name may hold only letters, digits, - and _",
                    "Give the name alone, such as \"X-Api-Key\"");
  }
  constexpr std::array<std::string_view, 6> kTaken{"Host",           "User-Agent", "Content-Type",
                                                   "Content-Length", "Connection", "Transfer-Encoding"};
  if (std::ranges::any_of(kTaken,
                          [&](std::string_view taken) { return grammar::ci_is_equal(name, taken); })) {
    throw UserError("HTTP needs that header for itself", "Choose another, such as \"X-Api-Key\"");
  }
}

void check_header_secret(std::string_view secret) {
  const auto printable = [](char c) { return c >= ' ' && c <= '~'; };
  if (!std::ranges::all_of(secret, printable) || secret.starts_with(' ') || secret.ends_with(' ')) {
    throw UserError("the secret cannot be sent in an HTTP header",
                    "Use one line of plain ASCII, without a space at either end");
  }
}

}  // namespace ratecount::outputs
