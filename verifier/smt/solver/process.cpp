#include "verifier/smt/solver/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <system_error>
#include <utility>

namespace proust::smt {
namespace {

constexpr std::size_t max_answer_bytes = std::size_t{64} << 20U;

[[noreturn]] void fail_system_call(std::string_view what, int error) {
  throw SolverFailure(fmt::format("cannot {}: {}", what, std::generic_category().message(error)));
}

// Between fork and exec in a program with threads, only async-signal-safe calls are allowed.
[[noreturn]] void become(char* const* argv, int socket, pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
  // The socket may itself have a standard stream's number.
  const int stream = fcntl(socket, F_DUPFD_CLOEXEC, 3);
  dup2(stream, STDIN_FILENO);
  dup2(stream, STDOUT_FILENO);
  dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
  // When memory runs out, the kernel should take a solver, and leave its parent to name the query.
  const int score = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
  [[maybe_unused]] const ssize_t written = write(score, "1000", 4);
  execv(argv[0], argv);
  _exit(127);
}

// The program may be a script around the real solver, which would otherwise run on.
void kill_family(pid_t pid) {
  std::vector<pid_t> children;
  std::ifstream list(fmt::format("/proc/{0}/task/{0}/children", pid));
  for (pid_t child = 0; list >> child;) children.push_back(child);
  kill(pid, SIGKILL);
  for (const pid_t child : children) kill_family(child);
}

int wait_for(pid_t pid) {
  int status = 0;
  while (waitpid(pid, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

}  // namespace

Process::Process(const std::vector<std::string>& command) {
  std::vector<std::string> words = command;
  std::vector<char*> argv(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();
  std::array<int, 2> ends{};
  // A socket rather than pipes, because only send() can write to a dead peer without raising SIGPIPE.
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    fail_system_call("start a solver", errno);
  const pid_t parent = getpid();
  pid_ = fork();
  if (pid_ == 0) become(argv.data(), ends[1], parent);
  const int error = errno;
  close(ends[1]);
  if (pid_ < 0) {
    close(ends[0]);
    fail_system_call("start a solver", error);
  }
  socket_ = ends[0];
}

Process::~Process() {
  close(socket_);
  if (pid_ <= 0) return;
  kill_family(pid_);
  wait_for(pid_);
}

std::string Process::exchange(std::string_view request, std::string_view marker, Deadline deadline) {
  std::string output;
  std::array<char, 16'384> buffer{};
  while (true) {
    if (deadline.passed()) throw SolverTimeout();
    pollfd watched{socket_, static_cast<short>(request.empty() ? POLLIN : POLLIN | POLLOUT), 0};
    const double milliseconds = std::min(std::ceil(deadline.remaining().count() * 1000), 60'000.0);
    if (poll(&watched, 1, static_cast<int>(milliseconds)) < 0 && errno != EINTR)
      fail_system_call("wait for a solver", errno);
    if ((watched.revents & POLLOUT) != 0) {
      const ssize_t sent = send(socket_, request.data(), request.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
      if (sent > 0) request.remove_prefix(static_cast<std::size_t>(sent));
    }
    if ((watched.revents & ~POLLOUT) == 0) continue;
    const ssize_t received = recv(socket_, buffer.data(), buffer.size(), MSG_DONTWAIT);
    if (received < 0 && (errno == EAGAIN || errno == EINTR)) continue;
    if (received <= 0) report_end(output);
    output.append(buffer.data(), static_cast<std::size_t>(received));
    if (output.size() > max_answer_bytes) throw SolverFailure("gave an answer that does not end");
    if (output.size() < 2 || output.back() != '\n') continue;
    const std::size_t last_line = output.rfind('\n', output.size() - 2) + 1;
    if (output.find(marker, last_line) != std::string::npos) return output.erase(last_line);
  }
}

void Process::report_end(const std::string& output) {
  kill(pid_, SIGKILL);  // A process that is already exiting keeps its own status.
  const int status = wait_for(std::exchange(pid_, -1));
  if (const std::size_t error = output.find("(error"); error != std::string::npos) {
    throw SolverFailure("stopped with " + output.substr(error, output.find('\n', error) - error));
  }
  if (!WIFSIGNALED(status)) throw SolverFailure(fmt::format("exited with status {}", WEXITSTATUS(status)));
  const int signal = WTERMSIG(status);
  throw SolverFailure(signal == SIGKILL ? "was killed, perhaps for want of memory"
                                        : fmt::format("crashed ({})", strsignal(signal)));
}

std::string find_program(const std::string& program) {
  const char* variable = std::getenv("PATH");
  for (std::string_view path = variable == nullptr ? "/usr/bin:/bin" : variable; !path.empty();) {
    const std::string_view directory = path.substr(0, path.find(':'));
    const std::filesystem::path candidate = std::filesystem::path(directory) / program;
    std::error_code ignored;
    if (is_regular_file(candidate, ignored) && access(candidate.c_str(), X_OK) == 0) return candidate;
    path.remove_prefix(std::min(path.size(), directory.size() + 1));
  }
  return {};
}

}  // namespace proust::smt
