#include "tests/commands/user.hpp"

#include <doctest/doctest.h>
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <iterator>
#include <thread>

#include "common/text/csv.hpp"

namespace fedsim::testing {
namespace {

/// The fields of /proc/PID/stat from the state on; see proc(5). None if the process is gone.
Words process_status(const std::filesystem::path& process) {
  std::ifstream stat(process / "stat");
  std::string pid_and_name;
  std::getline(stat, pid_and_name, ')');
  return {std::istream_iterator<std::string>(stat), {}};
}

constexpr long kBusyTicks = 5;

long user_ticks(const Words& status) {
  constexpr std::size_t kUserTicks = 11;
  return std::stol(status.at(kUserTicks));
}

int worker_number(const std::filesystem::path& process) {
  std::ifstream words(process / "cmdline");
  std::string word;
  while (std::getline(words, word, '\0') && word != "--number") {
  }
  int number = -1;
  words >> number;
  return number;
}

}  // namespace

Process::Process(const std::filesystem::path& folder, Words words) {
  const auto out = streams_.write("out", "");
  const auto err = streams_.write("err", "");
  words.insert(words.begin(), FEDSIM_BINARY);
  std::vector<char*> argv;
  for (std::string& word : words) {
    argv.push_back(word.data());
  }
  argv.push_back(nullptr);

  pid_ = fork();
  REQUIRE(pid_ >= 0);
  setpgid(pid_, pid_);  // On both sides, since either may run first.
  if (pid_ == 0) {
    dup2(open(out.c_str(), O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
    dup2(open(err.c_str(), O_WRONLY | O_CLOEXEC), STDERR_FILENO);
    setenv("TMPDIR", folder.c_str(), 1);
    if (chdir(folder.c_str()) == 0) {
      execv(argv[0], argv.data());
    }
    _exit(127);
  }
}

Process::~Process() {
  kill(-pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
}

std::vector<pid_t> Process::busy_workers(std::size_t count) const {
  std::map<int, pid_t> by_number;
  bool busy = false;
  REQUIRE(eventually([&] {
    for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
      const Words status = process_status(entry);
      if (status.size() > 1 && status[1] == std::to_string(pid_) && worker_number(entry) >= 0) {
        by_number[worker_number(entry)] = std::stoi(entry.path().filename());
        busy = busy || user_ticks(status) >= kBusyTicks;
      }
    }
    return busy && by_number.size() == count;
  }));
  std::vector<pid_t> workers;
  workers.reserve(count);
  for (const auto& [number, worker] : by_number) {
    workers.push_back(worker);
  }
  return workers;
}

void Process::wait_until_busy() const {
  const auto ticks = [this] { return user_ticks(process_status("/proc/" + std::to_string(pid_))); };
  REQUIRE(eventually([&] { return has(err(), "Simulating"); }));
  const long before = ticks();
  REQUIRE(eventually([&] { return ticks() >= before + kBusyTicks; }));
}

Outcome Process::wait() {
  // It stays a zombie until the destructor, so that nothing else can take its group's id.
  siginfo_t end{};
  REQUIRE(eventually([&] {
    return waitid(P_PID, pid_, &end, WEXITED | WNOHANG | WNOWAIT) == 0 && end.si_pid == pid_;
  }));
  return {end.si_code == CLD_EXITED ? end.si_status : -end.si_status, streams_.read("out"), err()};
}

Outcome User::succeeds(const Words& words) {
  Outcome outcome = fedsim(words);
  REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  return outcome;
}

void User::is_refused(const Words& words, const std::string& cause) {
  const Outcome outcome = fedsim(words);
  INFO("expected: ", cause, "\nfound: ", outcome.err);
  CHECK(outcome.status == 2);
  CHECK(outcome.out.empty());
  CHECK(has(outcome.err, cause));
}

std::vector<Row> User::table(const std::string& name) const {
  CsvReader reader(read(name), name);
  std::vector<Row> rows;
  while (reader.next_row()) {
    Row& row = rows.emplace_back();
    for (const std::string& column : reader.header()) {
      row[column] = reader.field(reader.column(column));
    }
  }
  return rows;
}

nlohmann::json User::json(const std::string& name) const {
  return nlohmann::json::parse(read(name));
}

std::set<std::string> User::names_in(const std::string& folder) const {
  std::set<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(path() / folder)) {
    names.insert(entry.path().filename());
  }
  return names;
}

bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

bool is_running(pid_t pid) {
  const Words status = process_status("/proc/" + std::to_string(pid));
  return !status.empty() && status[0] != "Z";
}

bool eventually(const std::function<bool()>& condition) {
  using namespace std::chrono_literals;
  const auto deadline = std::chrono::steady_clock::now() + 120s;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) {
      return false;
    }
    std::this_thread::sleep_for(2ms);
  }
  return true;
}

}  // namespace fedsim::testing
