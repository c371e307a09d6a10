#include "processor/outputs/web/assets.hpp"

#include <algorithm>

// CMake writes one RATECOUNT_ASSET(symbol, name, file) for each file into assets.inc. The assembler
// copies the bytes, which costs the compiler nothing. The files are text, so a zero can end them.
#define RATECOUNT_ASSET(symbol, name, file)                                                          \
  asm(".pushsection .rodata\n.globl " #symbol "\n.hidden " #symbol "\n" #symbol ":\n.incbin \"" file \
      "\"\n.byte 0\n.popsection");                                                                   \
  extern "C" __attribute__((visibility("hidden"))) const char symbol[];  // NOLINT(bugprone-macro-parentheses)
#include "assets.inc"
#undef RATECOUNT_ASSET

namespace ratecount::outputs {
namespace {

struct Asset {
  std::string_view name;
  const char* text;
};

constexpr Asset kAssets[] = {
#define RATECOUNT_ASSET(symbol, name, file) {name, symbol},
#include "assets.inc"  // NOLINT(readability-duplicate-include)
#undef RATECOUNT_ASSET
};

constexpr std::string_view kDescription = "openapi.json";

std::string_view content_type_of(std::string_view name) {
  if (name.ends_with(".html")) return "text/html; charset=utf-8";
  if (name.ends_with(".css")) return "text/css; charset=utf-8";
  if (name.ends_with(".svg")) return "image/svg+xml";
  return "text/javascript; charset=utf-8";
}

}  // namespace

std::optional<WebResponse> find_asset(const RequestTarget& target) {
  constexpr std::string_view kPublicPage = "public.html";
  std::string_view name = std::string_view{target.path()}.substr(1);
  if (name.empty() || name == "index.html") {
    const std::vector<std::string> views = target.all("view");
    name = !views.empty() && views.front() == "public" ? kPublicPage : "index.html";
  }
  for (const Asset& asset : kAssets) {
    if (asset.name != name || name == kDescription) continue;
    return WebResponse{
        .content_type = content_type_of(name), .body = asset.text, .may_be_framed = name == kPublicPage};
  }
  return std::nullopt;
}

WebResponse api_description() {
  return {.body = std::ranges::find(kAssets, kDescription, &Asset::name)->text};
}

}  // namespace ratecount::outputs
