// Host names and addresses. The worker turns a name into numbers, and the C library then builds
// its answer from those, so it never asks a name server.

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "domain_sim/addons/live/preload/stand_in.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kHostEntryBytes = 1024;

struct HostRecord {
  bool is_known = false;
  CallText name{};
  std::array<char, INET_ADDRSTRLEN> numbers{};

  explicit HostRecord(const Answer& answer) : is_known(answer.error == 0), name(answer.text) {
    const in_addr address{htonl(answer.local.address)};
    inet_ntop(AF_INET, &address, numbers.data(), INET_ADDRSTRLEN);
  }
};

HostRecord find_by_name(const char* name) {
  Call call{.kind = CallKind::kFindName};
  if (std::strlen(name) >= call.text.size()) {
    return HostRecord({.error = ENOENT});
  }
  std::memcpy(call.text.data(), name, std::strlen(name));
  return HostRecord(ask_worker(call));
}

HostRecord find_by_address(std::uint32_t address) {
  return HostRecord(ask_worker({.kind = CallKind::kFindAddress, .address = {address}}));
}

/// The C library also reads "42" and "0:1" as addresses, but imported maps name their nodes so.
bool is_numeric(const char* name) {
  in_addr address{};
  if (inet_pton(AF_INET, name, &address) == 1) {
    return true;
  }
  return (inet_aton(name, &address) != 0 || std::strchr(name, ':') != nullptr) &&
         !find_by_name(name).is_known;
}

/// Returns whether all of it fits.
bool copy_text(const char* text, char* place, std::size_t size) {
  const std::size_t needed = std::strlen(text) + 1;
  std::memcpy(place, text, std::min(needed, size));
  return needed <= size;
}

int fill_host_entry(const HostRecord& host, hostent* entry, char* buffer, std::size_t size,
                    hostent** result, int* error) {
  *result = nullptr;
  if (!host.is_known) {
    *error = HOST_NOT_FOUND;
    return 0;
  }
  const std::size_t name_bytes = std::strlen(host.name.data()) + 1;
  if (size <= name_bytes) {
    *error = NETDB_INTERNAL;
    return errno = ERANGE;
  }
  const int status =
      REAL(gethostbyname_r)(host.numbers.data(), entry, buffer, size - name_bytes, result, error);
  if (*result != nullptr) {
    entry->h_name = buffer + size - name_bytes;
    copy_text(host.name.data(), entry->h_name, name_bytes);
  }
  return status;
}

/// The room for the answers of the functions that are not reentrant.
struct SharedHostEntry {
  hostent entry;
  alignas(void*) std::array<char, kHostEntryBytes> buffer;
  hostent* result;
} shared_entry;

}  // namespace

STAND_IN(int, getaddrinfo, const char* name, const char* service, const addrinfo* hints,
         addrinfo** result) {
  addrinfo numeric = hints != nullptr ? *hints : addrinfo{};
  const bool needs_no_look_up =
      name == nullptr || (numeric.ai_flags & AI_NUMERICHOST) != 0 || is_numeric(name);
  numeric.ai_flags = (numeric.ai_flags | AI_NUMERICHOST) & ~AI_ADDRCONFIG;
  if (numeric.ai_family == AF_UNSPEC && name == nullptr) {
    numeric.ai_family = AF_INET;
  }
  if (needs_no_look_up) {
    return REAL(getaddrinfo)(name, service, &numeric, result);
  }
  const HostRecord host = find_by_name(name);
  if (!host.is_known) {
    return EAI_NONAME;
  }
  const int status = REAL(getaddrinfo)(host.numbers.data(), service, &numeric, result);
  if (status == 0 && (*result)->ai_canonname != nullptr) {
    std::free((*result)->ai_canonname);
    (*result)->ai_canonname = strdup(host.name.data());
  }
  return status;
}

STAND_IN(int, getnameinfo, const sockaddr* raw, socklen_t size, char* name, socklen_t name_size,
         char* service, socklen_t service_size, int flags) {
  const int status = REAL(getnameinfo)(raw, size, name, name_size, service, service_size,
                                       (flags | NI_NUMERICHOST) & ~NI_NAMEREQD);
  SocketAddress address;
  if (status != 0 || name == nullptr || name_size == 0 || (flags & NI_NUMERICHOST) != 0) {
    return status;
  }
  if (read_address(raw, size, address) == 0) {
    if (const HostRecord host = find_by_address(address.address); host.is_known) {
      return copy_text(host.name.data(), name, name_size) ? 0 : EAI_OVERFLOW;
    }
  }
  return (flags & NI_NAMEREQD) != 0 ? EAI_NONAME : 0;
}

STAND_IN(int, gethostbyname2_r, const char* name, int family, hostent* entry, char* buffer,
         std::size_t size, hostent** result, int* error) {
  if (is_numeric(name)) {
    return REAL(gethostbyname2_r)(name, family, entry, buffer, size, result, error);
  }
  const HostRecord host = family == AF_INET ? find_by_name(name) : HostRecord({.error = ENOENT});
  return fill_host_entry(host, entry, buffer, size, result, error);
}

STAND_IN(int, gethostbyname_r, const char* name, hostent* entry, char* buffer, std::size_t size,
         hostent** result, int* error) {
  return stand_in_for_gethostbyname2_r(name, AF_INET, entry, buffer, size, result, error);
}

STAND_IN(hostent*, gethostbyname2, const char* name, int family) {
  auto& [entry, buffer, result] = shared_entry;
  stand_in_for_gethostbyname2_r(name, family, &entry, buffer.data(), buffer.size(), &result,
                                &h_errno);
  return result;
}

STAND_IN(hostent*, gethostbyname, const char* name) {
  return stand_in_for_gethostbyname2(name, AF_INET);
}

STAND_IN(int, gethostbyaddr_r, const void* raw, socklen_t raw_size, int family, hostent* entry,
         char* buffer, std::size_t size, hostent** result, int* error) {
  in_addr address{};
  if (family == AF_INET && raw_size == sizeof address) {
    std::memcpy(&address, raw, sizeof address);
  }
  return fill_host_entry(find_by_address(ntohl(address.s_addr)), entry, buffer, size, result,
                         error);
}

STAND_IN(hostent*, gethostbyaddr, const void* raw, socklen_t raw_size, int family) {
  auto& [entry, buffer, result] = shared_entry;
  stand_in_for_gethostbyaddr_r(raw, raw_size, family, &entry, buffer.data(), buffer.size(), &result,
                               &h_errno);
  return result;
}

STAND_IN(int, gethostname, char* name, std::size_t size) {
  const HostRecord host = find_by_address(settings().address);
  return copy_text(host.name.data(), name, size) ? 0 : fail_with(ENAMETOOLONG);
}

STAND_IN(int, uname, utsname* facts) {
  const int status = REAL(uname)(facts);
  if (status == 0) {
    std::memset(facts->nodename, 0, sizeof facts->nodename);
    copy_text(find_by_address(settings().address).name.data(), facts->nodename,
              sizeof facts->nodename - 1);
  }
  return status;
}

/// One block, which the C library's `freeifaddrs` can free.
STAND_IN(int, getifaddrs, ifaddrs** list) {
  struct Interface {
    ifaddrs entry;
    sockaddr_in address;
    sockaddr_in mask;
    std::array<char, IFNAMSIZ> name;

    void set(const char* text, std::uint32_t number, std::uint32_t mask_bits, unsigned flags) {
      address = {AF_INET, 0, {htonl(number)}};
      mask = {AF_INET, 0, {htonl(mask_bits)}};
      copy_text(text, name.data(), name.size());
      entry = {nullptr, name.data(), IFF_UP | IFF_RUNNING | flags,
               reinterpret_cast<sockaddr*>(&address), reinterpret_cast<sockaddr*>(&mask)};
    }
  };
  auto* interfaces = static_cast<Interface*>(std::calloc(2, sizeof(Interface)));
  if (interfaces == nullptr) {
    return -1;
  }
  interfaces[0].set("lo", SocketAddress::kLoopback, 0xff000000, IFF_LOOPBACK);
  interfaces[1].set("eth0", settings().address, 0xffffffff, 0);
  interfaces[0].entry.ifa_next = &interfaces[1].entry;
  *list = &interfaces[0].entry;
  return 0;
}

}  // namespace fedsim
