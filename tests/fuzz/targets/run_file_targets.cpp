// Host files, partition files and checkpoints.

#include <cstring>

#include "coordinator/partition/assignment_file.hpp"
#include "coordinator/runtime/checkpoint/checkpoint_folder.hpp"
#include "coordinator/runtime/launch/cluster/host_file.hpp"
#include "coordinator/store/checkpoint_files.hpp"
#include "tests/fuzz/fuzz_target.hpp"
#include "tests/support/network_builder.hpp"

namespace fedsim::testing {
namespace {

void fuzz_host_file(const std::string& input, ScratchFolder& folder) {
  std::ignore = read_host_file(folder.write("hosts", input));
}

void fuzz_partition_file(const std::string& input, ScratchFolder& folder) {
  const Partition partition = read_assignment(folder.write("cut", input), unlinked_nodes(3));
  for (const DomainId domain : partition.domain_of_node) {
    require_promise(index(domain) < partition.domain_count(), "each node has a domain");
  }
}

Seeds partition_file_seeds() {
  return {format_assignment(unlinked_nodes(3), {{DomainId{}, DomainId{1}, DomainId{}}, {"a", "b"}}),
          R"({"other": [1.5, {"a": null}], "assignment": {"n0": 0, "n1": 7, "n\u0032": 0}})"};
}

/// The input is a state file. It gets the right checksum, which no mutation would hit.
void fuzz_checkpoint(const std::string& input, ScratchFolder& folder) {
  constexpr std::size_t kHeaderBytes = 32;  // The checksum ends it.
  std::string state = input;
  if (state.size() >= kHeaderBytes) {
    RecordMark mark;
    mark.add(std::string_view(state).substr(kHeaderBytes));
    std::memcpy(&state[kHeaderBytes - sizeof mark.checksum], &mark.checksum, sizeof mark.checksum);
  }
  folder.write(state_file({}, 1), state);
  folder.write(std::string(kJournalFile), "");
  StoredCheckpoint checkpoint(folder.path(), 1);
  while (!checkpoint.state.at_end()) {
    std::ignore = checkpoint.state.next();
  }
}

Seeds checkpoint_seeds() {
  const ScratchFolder folder;
  CheckpointFolder(folder.path()).add({.at = 1s}, [](RecordWriter& state) { state.add("record"); });
  return {folder.read(state_file(kCheckpointFolder, 1))};
}

}  // namespace

FuzzTargets run_file_targets() {
  return {
      {"host_file", "coordinator/runtime/launch/cluster/host_file*", fuzz_host_file},
      {"partition_file", "coordinator/partition/assignment*", fuzz_partition_file,
       partition_file_seeds},
      {"checkpoint", "coordinator/runtime/checkpoint/*", fuzz_checkpoint, checkpoint_seeds},
  };
}

}  // namespace fedsim::testing
