// Xpedite's helpers for threads, the process and stack traces.
//
// SPDX-License-Identifier: Apache-2.0
#pragma once

// Programs rely on these includes, which Xpedite's own header has.
#include <dirent.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>
#if __has_include(<execinfo.h>)
#include <execinfo.h>
#endif

#include <cctype>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <string>
#include <thread>
#include <tuple>
#include <vector>

#include "../log/Log.H"

namespace xpedite {
namespace util {

inline void pinThread(std::thread::native_handle_type thread, unsigned cpu) {
  cpu_set_t only;
  CPU_ZERO(&only);
  CPU_SET(cpu, &only);
  const int error = pthread_setaffinity_np(thread, sizeof only, &only);
  if (error) throw std::runtime_error("Cannot pin a thread to CPU " + std::to_string(cpu) + ": " + std::strerror(error));
}

inline void pinThisThread(unsigned cpu) { pinThread(pthread_self(), cpu); }

inline pid_t gettid() { return static_cast<pid_t>(syscall(SYS_gettid)); }

inline std::string getProcessName() {
  char name[16] = "";
  prctl(PR_GET_NAME, name);
  return name;
}

inline std::string getExecutablePath() {
  const std::unique_ptr<char, void (*)(void*)> path(realpath("/proc/self/exe", nullptr), std::free);
  return path ? path.get() : "unknown";
}

// Returns the names in a folder.
inline std::vector<std::string> listFiles(const char* folder) {
  std::vector<std::string> names;
  DIR* const listing = opendir(folder);
  if (!listing) return names;
  while (const dirent* entry = readdir(listing))
    if (std::strcmp(entry->d_name, ".") && std::strcmp(entry->d_name, "..")) names.push_back(entry->d_name);
  closedir(listing);
  return names;
}

// Parses two hexadecimal digits. Returns their value, and whether both characters were hexadecimal digits.
inline std::tuple<std::uint8_t, bool> atoiHex(const char* text) {
  const bool isHex = std::isxdigit(static_cast<unsigned char>(text[0])) && std::isxdigit(static_cast<unsigned char>(text[1]));
  return std::make_tuple(static_cast<std::uint8_t>(isHex ? std::stoi(std::string(text, 2), nullptr, 16) : 0), isHex);
}

// Returns the caller's stack trace, one frame per line. It is empty if the C library has no backtrace().
inline std::string buildStackTrace() {
  std::string text;
#if __has_include(<execinfo.h>)
  void* frames[128];
  const int depth = backtrace(frames, 128);
  const std::unique_ptr<char*, void (*)(void*)> names(backtrace_symbols(frames, depth), std::free);
  for (int at = 0; names && at < depth; at++) text.append(names.get()[at]).append("\n");
#endif
  return text;
}

// Does nothing, because Tailgate reports a crash by its signal, which a handler would hide.
inline void installFaultHandler() {}

}
}
