// One forced conflict, and what a ConflictLog says of it.
#pragma once

#include <atomic>
#include <sstream>
#include <string>
#include <thread>
#include <vector>

#include "overlap.hpp"

namespace proust::testing {

// Makes "loser" abort once, under any strategy. "winner" makes its calls first, and commits when the loser
// has either aborted on what the winner holds, or made its own calls.
inline void lose_to(const Body& loser, const Body& winner) {
  std::atomic<bool> called = false;
  std::atomic<bool> may_commit = false;
  std::thread other([&] {
    atomically([&](Txn& tx) {
      tx.name("winner");
      winner(tx);
      called = true;
      await([&] { return may_commit.load(); });
    });
  });
  const auto let_it_commit = [&] {
    if (!may_commit.exchange(true)) other.join();
  };
  await([&] { return called.load(); });
  Ref<int> written;  // or else a reader would simply be ordered first
  atomically([&](Txn& tx) {
    tx.name("loser");
    tx.on_abort(let_it_commit);
    written.set(tx, 1);
    loser(tx);
    let_it_commit();
  });
}

using Lines = std::vector<std::string>;

// The printed rows, without their counts.
inline Lines lines_of(const ConflictLog& log) {
  std::stringstream text;
  text << log;
  Lines lines;
  std::string line;
  std::getline(text, line);
  for (int count = 0; std::getline(text >> count >> std::ws, line);) lines.push_back(line);
  return lines;
}

// All rows, if there are others, so that a failure shows them.
inline std::string only_row(const ConflictLog& log) {
  std::string all;
  for (const std::string& line : lines_of(log)) all += (all.empty() ? "" : "\n") + line;
  return all;
}

}  // namespace proust::testing
