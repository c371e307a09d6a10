#include "processor/tools/tables/forms/forms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "common/error.hpp"

namespace ratecount::tools {
namespace {

using namespace std::string_view_literals;

struct UnreadForm {
  std::string_view mark;
  std::string_view form;
  std::string_view remedy;
};

constexpr std::string_view kSaveAsTable = "Save it as .xlsx or CSV, without a password";
constexpr std::string_view kUseEditcap = "Convert it with `editcap -F pcap FILE out.pcap`";
constexpr std::string_view kNotHeadCounts =
    "Give it as a capture, and a table of times and people as head counts";
constexpr std::string_view kRecordAgain =
    "Record the frames themselves, with `tcpdump -w FILE` or `tshark -w FILE`";

/// The mark is at the very start.
constexpr UnreadForm kBinaryForms[] = {
    {"SQLite format 3\0"sv, "an SQLite database, such as Kismet writes",
     "Convert Kismet's log with `kismetdb_to_pcap --in FILE --out out.pcapng`, or export another database "
     "with `sqlite3 -csv -header`"},
    {"\xD0\xCF\x11\xE0", "an old Excel workbook (.xls), or one with a password", kSaveAsTable},
    {"%PDF-", "a PDF document", "Export the table from its source as .xlsx or CSV"},
    {"PAR1", "a Parquet table", "Export it as CSV"},
    {"\x89HDF", "an HDF5 file", "Export it as CSV"},
    {"\x89PNG", "a picture", "Give the numbers as .xlsx or CSV"},
    {"\xFF\xD8\xFF", "a picture", "Give the numbers as .xlsx or CSV"},
    {"\x28\xB5\x2F\xFD", "packed with zstd", "Unpack it with `zstd -d`"},
    {"\xFD\x37zXZ", "packed with xz", "Unpack it with `xz -d`"},
    {"BZh", "packed with bzip2", "Unpack it with `bzip2 -d`"},
    {"\x04\x22\x4D\x18", "packed with lz4", "Unpack it with `lz4 -d`"},
    {"\x1F\x8B", "packed with gzip more than once", "Unpack it with `gzip -d`"},
    {"7z\xBC\xAF", "a 7-Zip archive", "Unpack it with `7z x`"},
    {"Rar!\x1A", "a RAR archive", "Unpack it with `unrar x`"},
    {"GMBU", "a capture of Microsoft Network Monitor", kUseEditcap},
    {"snoop\0"sv, "a snoop capture", kUseEditcap},
    {"\x7Fver", "a capture of OmniPeek", kUseEditcap},
    {"XCP\0"sv, "a capture of NetXray", kUseEditcap},
    {"btsnoop", "a Bluetooth capture", "Capture Wi-Fi on an interface in monitor mode"},
    {"\xD4\xC3\xB2\xA1", "a pcap capture", kNotHeadCounts},
    {"\xA1\xB2\xC3\xD4", "a pcap capture", kNotHeadCounts},
    {"\x4D\x3C\xB2\xA1", "a pcap capture", kNotHeadCounts},
};

/// The mark is anywhere near the start.
constexpr UnreadForm kTextForms[] = {
    {"Probe Request (", "the text that tcpdump prints", kRecordAgain},
    {"Beacon (", "the text that tcpdump prints", kRecordAgain},
    {"dBm signal", "the text that tcpdump prints", kRecordAgain},
    {" SN=", "the text that tshark or Wireshark prints", kRecordAgain},
    {"bytes on wire", "the text that tshark or Wireshark prints", kRecordAgain},
    {"<pdml", "the XML that tshark or Wireshark exports", kRecordAgain},
    {"<detection-run", "a summary in Kismet's XML, with one entry for each device", kRecordAgain},
    {"<html", "a web page", "Download the file itself, or save the page's table as CSV"},
    {"<!DOCTYPE html", "a web page", "Download the file itself, or save the page's table as CSV"},
    {"<?xml", "an XML document", "Save it as .xlsx or CSV"},
    {"git-lfs.github.com", "a Git LFS pointer", "Fetch the file itself with `git lfs pull`"},
};

[[noreturn]] void refuse_form(const UnreadForm& form, std::string_view name) {
  throw UserError(fmt::format("{} is {}, which cannot be read here", name, form.form),
                  std::string(form.remedy));
}

}  // namespace

void refuse_binary_form(std::string_view start, std::string_view name) {
  for (const UnreadForm& form : kBinaryForms) {
    if (start.starts_with(form.mark)) refuse_form(form, name);
  }
  if (start.substr(0, 2).find('\0') != std::string_view::npos && start.substr(0, 2) != "\0\0"sv) {
    refuse_form({.form = "a binary file, or UTF-16 text without a byte-order mark",
                 .remedy = "Save a table as UTF-8"},
                name);
  }
  constexpr std::size_t kTarMarkAt = 257;
  if (start.find("ustar") == kTarMarkAt && start[kTarMarkAt - 1] == 0) {
    refuse_form({.form = "a tar archive", .remedy = "Unpack it with `tar xf`"}, name);
  }
}

void refuse_text_form(std::string_view start, std::string_view name) {
  for (const UnreadForm& form : kTextForms) {
    if (start.find(form.mark) != std::string_view::npos) refuse_form(form, name);
  }
  if (10 * std::ranges::count_if(start, [](unsigned char c) { return c < '\t'; }) > std::ssize(start) / 10) {
    refuse_form(
        {.form = "a binary file of an unknown form",
         .remedy = "Give a capture as pcap or pcapng, and a table as .xlsx, or as CSV or JSON in UTF-8"},
        name);
  }
}

}  // namespace ratecount::tools
