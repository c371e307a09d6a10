#include "processor/tools/tables/forms/zipped_xml.hpp"

#include <expat.h>
#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <exception>

#include "common/error.hpp"
#include "processor/tools/tables/limits.hpp"

namespace ratecount::tools {
namespace {

std::string without_xml_prefix(std::string_view name) {
  return std::string(name.substr(name.rfind(':') + 1));
}

/// One run of expat. Exceptions cannot pass through it, so they wait here.
struct XmlRun {
  const ZippedXml& archive;
  std::string_view path;
  const ZippedXml::Visit& visit;
  XML_Parser parser;
  std::vector<XmlElement> open;  ///< Those that have not ended, outermost first.
  std::size_t wanted_depth = 0;  ///< Of the element that is being gathered for a visit; else 0.
  std::size_t bytes_held = 0;    ///< Of that element, or of an unfinished tag.
  std::exception_ptr failure;

  template <class Action>
  static void guarded(void* data, Action action) {
    XmlRun& run = *static_cast<XmlRun*>(data);
    if (run.wanted_depth == 0) run.bytes_held = 0;
    try {
      if (!run.failure) action(run);
    } catch (...) {
      run.failure = std::current_exception();
      XML_StopParser(run.parser, XML_FALSE);
    }
  }

  static void on_start(void* data, const char* name, const char** attributes) {
    guarded(data, [&](XmlRun& run) {
      if (run.open.size() == kDeepestNesting) run.archive.refuse("is nested deeper than any real workbook");
      run.open.push_back({without_xml_prefix(name)});
      if (run.wanted_depth == 0 && run.open.size() > 1 &&
          run.open.rbegin()[1].name + '/' + run.open.back().name == run.path)
        run.wanted_depth = run.open.size();
      for (const char** pair = attributes; *pair != nullptr; pair += 2)
        run.open.back().attributes.emplace_back(without_xml_prefix(pair[0]), pair[1]);
    });
  }

  static void on_end(void* data, const char* /*name*/) {
    guarded(data, [](XmlRun& run) {
      if (run.open.size() == run.wanted_depth) {
        run.wanted_depth = 0;
        run.visit(run.open.back());
      }
      if (run.wanted_depth > 0) run.open.rbegin()[1].children.push_back(std::move(run.open.back()));
      run.open.pop_back();
    });
  }

  static void on_text(void* data, const char* text, int size) {
    guarded(data, [&](XmlRun& run) {
      if (run.wanted_depth > 0) run.open.back().text.append(text, static_cast<std::size_t>(size));
    });
  }

  /// Entities could multiply the text, and no workbook has any.
  static void on_doctype(void* data, const char*, const char*, const char*, int) {
    guarded(data,
            [](XmlRun& run) { run.archive.refuse("declares a document type, as no real workbook does"); });
  }
};

zip* open_zip(const std::string& bytes) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  zip* archive = source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr);
  if (archive == nullptr) zip_source_free(source);
  return archive;
}

}  // namespace

std::string_view XmlElement::attribute(std::string_view key) const {
  const auto found = std::ranges::find_if(attributes, [&](const auto& each) { return each.first == key; });
  return found == attributes.end() ? std::string_view() : found->second;
}

ZippedXml::ZippedXml(std::string bytes, std::string name)
    : bytes_(std::move(bytes)), name_(std::move(name)), archive_(open_zip(bytes_), zip_discard) {
  if (!archive_) refuse("is a workbook or zip archive that is damaged or cut short");
}

bool ZippedXml::has(const std::string& part) const {
  return zip_name_locate(archive_.get(), part.c_str(), 0) >= 0;
}

void ZippedXml::each(const std::string& part, std::string_view path, const Visit& visit) {
  if (!has(part)) return;
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen(archive_.get(), part.c_str(), 0),
                                                               zip_fclose);
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr),
                                                                       XML_ParserFree);
  if (!file || !parser) refuse("is damaged, or has a password");
  XmlRun run{*this, path, visit, parser.get()};
  XML_SetUserData(parser.get(), &run);
  XML_SetElementHandler(parser.get(), XmlRun::on_start, XmlRun::on_end);
  XML_SetCharacterDataHandler(parser.get(), XmlRun::on_text);
  XML_SetStartDoctypeDeclHandler(parser.get(), XmlRun::on_doctype);

  std::array<char, 65536> block;
  for (bool last = false; !last;) {
    const zip_int64_t size = zip_fread(file.get(), block.data(), block.size());
    if (size < 0) refuse("is damaged");
    last = size == 0;
    unpacked_ += static_cast<std::size_t>(size);
    run.bytes_held += static_cast<std::size_t>(size);
    if (unpacked_ > kMostTextInMemory) refuse("unpacks to more than the limit of 200 MB");
    if (run.bytes_held > kLongestTableLine) refuse("has a row or a tag longer than the limit of 1 MB");
    const XML_Status status = XML_Parse(parser.get(), block.data(), static_cast<int>(size), last ? 1 : 0);
    if (run.failure) std::rethrow_exception(run.failure);
    if (status != XML_STATUS_OK) refuse("is damaged");
  }
}

void ZippedXml::refuse(std::string_view cause) const {
  throw UserError(fmt::format("{} {}", name_, cause), "Open it in a spreadsheet program, and save it as CSV");
}

}  // namespace ratecount::tools
