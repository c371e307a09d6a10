#include "processor/outputs/http/url.hpp"

#include <gmock/gmock.h>

#include "common/error.hpp"
#include "tests/support/groups.hpp"

namespace ratecount {
namespace {

TEST(Url, ReadsHostPortAndTarget) {
  EXPECT_EQ(parse_url("http://db"), (Url{false, "db", 80, "/"}));
  EXPECT_EQ(parse_url("HTTPS://db:8086/a%20b?x=1#part"), (Url{true, "db", 8086, "/a%20b?x=1"}));
  EXPECT_EQ(parse_url("https://[::1]?x=a@b"), (Url{true, "::1", 443, "/?x=a@b"}));
  EXPECT_EQ(parse_url("http://[::1]:81/secret").authority(), "[::1]:81");
  EXPECT_EQ(parse_url("https://db:443/secret").authority(), "db");
}

TEST(Url, RefusesWhatIsMalformedOrHoldsCredentialsWithoutRepeatingIt) {
  for (const char* text : {"", "db:8086/secret", "ftp://db/secret", "http:///secret", "http://db:0/secret",
                           "http://db:65536/secret", "http://db:/secret", "http://db/secret word",
                           "http://db/secret\r\nX: y", "http://me:secret@db", "http://secret@db"}) {
    EXPECT_THAT([&] { parse_url(text); },
                testing::ThrowsMessage<UserError>(testing::Not(testing::HasSubstr("/secret"))))
        << text;
  }
  EXPECT_THAT([] { parse_url("http://me:hunter2@db"); },
              testing::ThrowsMessage<UserError>(testing::AllOf(testing::HasSubstr("password"),
                                                               testing::Not(testing::HasSubstr("hunter2")))));
}

TEST(Url, EncodesAllThatHasAMeaningInAQuery) {
  EXPECT_EQ(percent_encode("a-b c&d=e+é/"), "a-b%20c%26d%3De%2B%C3%A9%2F");
}

}  // namespace
}  // namespace ratecount
