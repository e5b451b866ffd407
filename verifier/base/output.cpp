#include "verifier/base/output.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>

#include "verifier/base/error.hpp"

namespace proust {
namespace {

namespace fs = std::filesystem;

bool is_standard_output(const fs::path& path) { return path.empty() || path == "-"; }

[[noreturn]] void cannot_write(const fs::path& path, int error) {
  throw InputError(fmt::format("{}: error: cannot write: {}",
                               is_standard_output(path) ? "standard output" : path.string(),
                               std::generic_category().message(error)));
}

// Zero, or the error number.
int write_all(int file, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(file, text.data(), text.size());
    if (written < 0 && errno != EINTR) return errno;
    if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
  }
  return 0;
}

// Devices and pipes cannot be replaced, only written to.
bool is_stream(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored);
}

fs::path link_target(const fs::path& path) {
  std::error_code error;
  fs::path target = fs::weakly_canonical(fs::absolute(path), error);
  if (error) cannot_write(path, error.value());
  return target;
}

// Holds signals back, so that Ctrl-C cannot strand the temporary file.
class SignalsHeld {
 public:
  SignalsHeld() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &previous_);
  }
  SignalsHeld(const SignalsHeld&) = delete;
  SignalsHeld& operator=(const SignalsHeld&) = delete;
  ~SignalsHeld() { pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }

 private:
  sigset_t previous_{};
};

int replace_file(const fs::path& target, std::string_view text) {
  const SignalsHeld held;
  const fs::path temporary = target.parent_path() / fmt::format(".proust-{}.tmp", getpid());
  unlink(temporary.c_str());
  const int file = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file < 0) return errno;
  if (struct stat old{}; stat(target.c_str(), &old) == 0) fchmod(file, old.st_mode);
  int error = write_all(file, text);
  if (error == 0 && fsync(file) != 0) error = errno;
  if (close(file) != 0 && error == 0) error = errno;
  if (error == 0 && std::rename(temporary.c_str(), target.c_str()) != 0) error = errno;
  if (error != 0) unlink(temporary.c_str());
  return error;
}

}  // namespace

void expect_writable(const fs::path& path) {
  if (is_standard_output(path) || is_stream(path)) return;
  const fs::path target = link_target(path);
  if (fs::is_directory(target)) cannot_write(path, EISDIR);
  if (access(target.parent_path().c_str(), W_OK) != 0) cannot_write(path, errno);
  if (fs::exists(target) && access(target.c_str(), W_OK) != 0) cannot_write(path, errno);
}

void write_output(std::string_view text, const fs::path& path) {
  expect_writable(path);
  int error = 0;
  if (is_standard_output(path)) {
    error = write_all(STDOUT_FILENO, text);
  } else if (is_stream(path)) {
    const int file = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    error = file < 0 ? errno : write_all(file, text);
    close(file);
  } else {
    error = replace_file(link_target(path), text);
  }
  if (error != 0) cannot_write(path, error);
}

}  // namespace proust
