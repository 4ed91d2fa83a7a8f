#include "common/process/usage.hpp"
#include "coordinator/results/memory_peak.hpp"
#include "coordinator/store/checkpoint_files.hpp"
#include "tests/coordinator/checkpoint/saved_runs.hpp"
#include "tests/support/refusal.hpp"

namespace fedsim::testing {
namespace {

constexpr std::string_view kOlderState = "checkpoints/state-1";
constexpr std::string_view kNewerState = "checkpoints/state-2";
constexpr std::string_view kSavedJournal = "checkpoints/journal";

/// A folder with the checkpoints at 100 ms and 200 ms.
struct TwoCheckpoints {
  static Scenario make_scenario() {
    RandomStream random(1, 0, Purpose::kTest);
    Scenario scenario = busy_random_scenario(random, 300ms);
    scenario.series = 50ms;
    return scenario;
  }

  /// Cuts a file off, lengthens it, or changes bytes within the first `reach`.
  void damage(std::string_view name, RandomStream& random, std::size_t reach) {
    std::string bytes = run.folder.read(std::string(name));
    // Half of all faults hit the start, where the lengths are.
    const std::size_t place = random.below(random.below(2) == 0 ? 64 : reach);
    const std::uint64_t kind = random.below(name == kSavedJournal ? 3 : 4);
    if (kind == 0) {
      bytes.resize(place);
    } else if (kind == 1) {
      bytes[place] = static_cast<char>(bytes[place] ^ (1 << random.below(8)));
    } else if (kind == 2) {
      bytes.replace(place, 8, 8, bytes[place] == '\xff' ? '\0' : '\xff');
    }
    const auto path = run.folder.write(std::string(name), bytes);
    if (kind == 3) {
      resize_file(path, bytes.size() + (std::uint64_t{1} << random.below(37)));
    }
  }

  SavedRun run{make_scenario(), {}, {.mode = Mode::kSequential}, 100ms};
  RecordedRun expected = run.go_on();
};

}  // namespace

TEST_CASE("the checksum of records is the same however they are cut, and counts zeros") {
  RecordMark whole;
  whole.add("123456789");
  RecordMark parts;
  parts.add("1234");
  parts.add("56789");
  CHECK(whole == parts);
  CHECK(whole.checksum == 0x995DC9BBDF1939FA);  // The published check value of CRC-64/XZ.
  RecordMark zeros;
  zeros.add(std::string(8, '\0'));
  CHECK(zeros.checksum != 0);
}

TEST_CASE_FIXTURE(TwoCheckpoints, "any damage to a checkpoint is found, in bounded memory") {
  const auto folder = run.folder.path() / kCheckpointFolder;
  const std::uint64_t journal_bytes = StoredCheckpoint(folder, 2).facts.journal.bytes;
  std::ignore = reset_memory_peak();
  const double peak_before_mib = peak_rss_mib();
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    RandomStream random(seed, 0, Purpose::kTest);
    const std::string name(seed % 3 == 0 ? kSavedJournal : kNewerState);
    const std::string whole = run.folder.read(name);
    damage(name, random, name == kSavedJournal ? journal_bytes : whole.size());
    CHECK_THROWS_WITH_AS(StoredCheckpoint(folder, 2), doctest::Contains(name.c_str()), RunError);
    run.folder.write(name, whole);
  }
  CHECK(peak_rss_mib() < peak_before_mib + 16);
  CHECK(StoredCheckpoint(folder, 2).facts.at == 200ms);
}

TEST_CASE_FIXTURE(TwoCheckpoints, "the checkpoint before a damaged one takes its place") {
  const auto folder = run.folder.path() / kCheckpointFolder;
  RandomStream random(1, 0, Purpose::kTest);
  SUBCASE("a damaged state") {
    damage(kNewerState, random, 1000);
  }
  SUBCASE("a journal that has lost its end") {
    resize_file(folder / kJournalFile, StoredCheckpoint(folder, 2).facts.journal.bytes - 1);
  }
  const RecordedRun resumed = run.go_on();
  CHECK(resumed.resumed_from == 100ms);
  check_same_run(resumed, expected);
  CHECK(StoredCheckpoint(folder, 2).facts.at == 200ms);
}

TEST_CASE_FIXTURE(TwoCheckpoints, "if no checkpoint is whole, the run is refused and they stay") {
  run.folder.write(std::string(kOlderState), std::string(100, 'x'));
  std::string later_format = run.folder.read(std::string(kNewerState));
  later_format[8] = 9;
  run.folder.write(std::string(kNewerState), later_format);
  check_refusal([&] { return run.go_on(); }, "state-1' is not a checkpoint");
  check_refusal([&] { return run.go_on(); }, "state-2' has format 9, and this fedsim reads format");
  CHECK(run.folder.read(std::string(kNewerState)) == later_format);
}

TEST_CASE("a checkpoint leaves the series and the finished transfers to the journal") {
  Scenario scenario = line_of({{}}, 30s);
  scenario.series = 10ms;
  Traffic& traffic = send_between(scenario, 0, 1, {.type = FlowType::kTransfers});
  traffic.bytes = 1000;
  traffic.interval = 2ms;
  SavedRun run{scenario, {}, {.mode = Mode::kSequential}, 29s};
  const std::size_t transfer_bytes = run.go_on().transfers.size() * sizeof(TransferRecord);
  CHECK(file_size(run.folder.path() / kOlderState) < transfer_bytes / 2);
  CHECK(file_size(run.folder.path() / kSavedJournal) > transfer_bytes);
}

}  // namespace fedsim::testing
