#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace ratecount::tools {

/// The start of an XML element. Names are without their prefix.
struct XmlElement {
  std::string_view name;
  const char** attributes;

  /// Empty if it is absent.
  std::string_view attribute(std::string_view key) const;
};

/// Any of these may be empty, and may throw.
struct XmlHandlers {
  std::function<void(const XmlElement&)> start;
  std::function<void(std::string_view name)> end;
  std::function<void(std::string_view)> text;
};

/// The XML files of a zip archive. They are parsed as they are unpacked, and within limits on their total
/// size, their nesting and the length of a tag. Every error is a UserError.
class ZippedXml {
 public:
  /// `name` stands for the file in messages.
  ZippedXml(std::string bytes, std::string name);
  ZippedXml(const ZippedXml&) = delete;
  ZippedXml& operator=(const ZippedXml&) = delete;

  bool has(const std::string& part) const;
  /// Does nothing if there is no such part.
  void parse(const std::string& part, const XmlHandlers& handlers);
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  std::string bytes_;
  std::string name_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::size_t unpacked_ = 0;
};

}  // namespace ratecount::tools
