#include "sniffer/program/privileges.hpp"

#include <fmt/format.h>
#include <grp.h>
#include <linux/capability.h>
#include <pwd.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>

#include "common/descriptor.hpp"
#include "common/error.hpp"
#include "common/files.hpp"
#include "common/log.hpp"

namespace ratecount::sniffer {
namespace {

const passwd* find_user(const std::string& name) {
  const passwd* user = ::getpwnam(name.c_str());
  if (user == nullptr) {
    throw UserError(fmt::format("there is no user {}", name),
                    fmt::format("Create it with `useradd --system {}`", name));
  }
  return user;
}

void become_user(const std::string& name, const std::vector<std::string>& hostapd_sockets) {
  const passwd* user = find_user(name);
  if (user->pw_uid == ::geteuid()) return;
  std::vector<gid_t> groups;
  for (const std::string& path : hostapd_sockets) {
    if (struct stat status{}; ::stat(path.c_str(), &status) == 0) groups.push_back(status.st_gid);
  }
  // A supervisor may have asked for a signal when it dies. Changing the user cancels that.
  int death_signal = 0;
  ::prctl(PR_GET_PDEATHSIG, &death_signal);
  if (::prctl(PR_SET_KEEPCAPS, 1UL) != 0 || ::setgroups(groups.size(), groups.data()) != 0 ||
      ::setgid(user->pw_gid) != 0 || ::setuid(user->pw_uid) != 0) {
    const std::string reason = errno_text();
    throw UserError(fmt::format("cannot become the user {}: {}", name, reason),
                    "Start the sniffer as root, or as that user");
  }
  ::prctl(PR_SET_PDEATHSIG, static_cast<unsigned long>(death_signal));
}

void limit_capabilities(bool keep_raw_sockets) {
  __user_cap_header_struct header{.version = _LINUX_CAPABILITY_VERSION_3};
  std::array<__user_cap_data_struct, _LINUX_CAPABILITY_U32S_3> sets{};
  ::syscall(SYS_capget, &header, sets.data());
  const std::uint32_t kept = keep_raw_sockets ? sets[0].permitted & 1U << CAP_NET_RAW : 0;
  sets = {{{.effective = kept, .permitted = kept}}};
  if (::syscall(SYS_capset, &header, sets.data()) != 0)
    log_warning("cannot give up capabilities: {}", errno_text());
  ::prctl(PR_SET_NO_NEW_PRIVS, 1UL, 0UL, 0UL, 0UL);
}

/// The path of a file that lives in memory until the process ends.
std::filesystem::path copy_in_memory(std::string_view content) {
  const int file = ::memfd_create("tls", MFD_CLOEXEC);
  if (file < 0 || ::write(file, content.data(), content.size()) != std::ssize(content)) {
    throw UserError("the TLS files cannot be read after dropping privileges",
                    "Let the user in --user read them");
  }
  return fmt::format("/proc/self/fd/{}", file);
}

}  // namespace

void check_user(const std::string& name) { find_user(name); }

void drop_privileges(const SnifferOptions& options, MqttSettings& mqtt) {
  std::vector<std::pair<std::filesystem::path*, std::string>> tls_files;
  for (std::filesystem::path* path : {&mqtt.ca_file, &mqtt.cert_file, &mqtt.key_file}) {
    if (!path->empty()) tls_files.emplace_back(path, read_file(*path, "TLS file"));
  }

  if (!options.user.empty()) {
    become_user(options.user, options.hostapd_sockets);
  } else if (::geteuid() == 0) {
    try {
      become_user("nobody", options.hostapd_sockets);
    } catch (const UserError& error) {
      log_warning("staying root: {}", error.what());  // As in a container that maps only root.
    }
  }
  limit_capabilities(!options.interfaces.empty());

  for (const auto& [path, content] : tls_files) {
    if (::access(path->c_str(), R_OK) != 0) *path = copy_in_memory(content);
  }
}

}  // namespace ratecount::sniffer
