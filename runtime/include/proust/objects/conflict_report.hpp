// Puts what a ConflictLog has recorded into words.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "proust/core/conflict_log/watch.hpp"
#include "proust/wrap/key_notes.hpp"

namespace proust::PROUST_BUILD {

// One row of a ConflictLog: aborts that came about in the same way.
struct Conflict {
  struct Side {
    bool operator==(const Side&) const = default;

    std::string transaction;  // as given to tx.name; or "unnamed"; or "unknown"
    std::string call;         // empty if unknown
    std::string key;          // empty if it has none here; "1 or 2" if a call has several that may be meant
  };

  bool operator==(const Conflict&) const = default;

  std::string object;  // as given to log.name, or else its kind and its address
  ConflictKind kind = ConflictKind::unknown;
  std::string place;  // where they met, in words: `key "ann"`, `the size`
  Side loser;
  Side winner;
  std::uint64_t count = 0;
  std::uint64_t guessed = 0;  // of those, how many had only a likely winner, key or kind
};

namespace detail {

// What the calls of the bundled models are called in C++, and what they use besides a key. If both calls of a
// conflict have a place here, the earlier line counts. An empty model stands for any.
struct CallWords {
  std::string_view model, method, call, place;
};
PROUST_PER_MODULE inline constexpr std::array call_words{
    CallWords{"", "size", "size", "the size"},
    CallWords{"", "state_of", "state_of", "the whole state"},
    CallWords{"", "forEach", "for_each", "a scan"},
    CallWords{"", "clear", "clear", "all keys"},
    CallWords{"Ref", "", "", "a Ref"},
    CallWords{"counter", "", "", "the value"},
    CallWords{"map", "contains", "empty", "whether it is empty"},
    CallWords{"set", "contains", "empty", "whether it is empty"},
    CallWords{"sorted", "scan", "scan", "a scan"},
    CallWords{"sorted", "empty", "empty", "whether it is empty"},
    CallWords{"sorted", "first", "first", "the first entry"},
    CallWords{"sorted", "last", "last", "the last entry"},
    CallWords{"sorted", "search", "search", "the entry next to a key"},
    CallWords{"fifo", "pop", "pop", "the front of the queue"},
    CallWords{"fifo", "front", "front", "the front of the queue"},
    CallWords{"fifo", "empty", "empty", "the front of the queue"},
    CallWords{"fifo", "push", "push", "the back of the queue"},
    CallWords{"pqueue", "removeMin", "remove_min", "the least element"},
    CallWords{"pqueue", "", "", "the least element"},
};

// Row is Conflict. As a template, this costs no time to compile in a program that reads no log.
template <class Row>
class Report {
 public:
  Report(const Ledger& ledger, std::mutex& mutex) {
    std::unique_lock lock(mutex);
    const std::vector entries(ledger.entries.data(), ledger.entries.data() + ledger.used);
    aborts_ = ledger.aborts;
    shared_ = ledger.aborts_by_sharing;
    lock.unlock();
    // Long keys may differ only in what was cut off.
    std::map<std::tuple<std::string, std::uint64_t, std::uint64_t>, Row> merged;
    for (const Ledger::Entry& entry : entries) {
      const Row row = conflict_of(entry);
      const auto [known, is_new] =
          merged.try_emplace({words_of(row), entry.finding.loser.digest, entry.finding.winner.digest}, row);
      if (is_new) continue;
      known->second.count += row.count;
      known->second.guessed += row.guessed;
    }
    std::multimap<std::uint64_t, Row*, std::greater<>> worst_first;
    for (auto& [words, row] : merged) worst_first.emplace(row.count, &row);
    for (const auto& [count, row] : worst_first) rows.push_back(std::move(*row));
  }

  [[nodiscard]] std::string text() const {
    std::string text = std::to_string(aborts_) + (aborts_ == 1 ? " abort" : " aborts");
    if (shared_ != 0) text += ", " + std::to_string(shared_) + " between keys that only share a location";
    text += '\n';
    const std::size_t width = std::to_string(aborts_).size() + 2;
    const auto add_line = [&](std::uint64_t count, const std::string& line) {
      const std::string number = std::to_string(count);
      text.append(width - number.size(), ' ').append(number).append("  ").append(line).append("\n");
    };
    std::uint64_t listed = 0;
    for (const Row& row : rows) {
      const std::string guesses =
          row.guessed == row.count ? " [a guess]" : " [" + std::to_string(row.guessed) + " guessed]";
      add_line(row.count, words_of(row) + (row.guessed == 0 ? "" : guesses));
      listed += row.count;
    }
    if (listed < aborts_) add_line(aborts_ - listed, "in rare rows, for which there was no room");
    return text;
  }

  std::vector<Row> rows;

 private:
  using Side = typename Row::Side;

  // Null for a call that a key has brought there.
  static const CallWords* words_for(const Finding& finding, const Party& party) {
    if (party.keyed || party.method.view().empty()) return nullptr;
    for (const CallWords& words : call_words) {
      if ((words.model.empty() || words.model == finding.model.view()) &&
          (words.method.empty() || words.method == party.method.view()))
        return &words;
    }
    return nullptr;
  }

  static std::string place_of(const Finding& finding) {
    const std::string lost(finding.loser.keys.view());
    const std::string won(finding.winner.keys.view());
    if (finding.remapped) return "a change in the number of its locations";
    if (finding.kind == ConflictKind::same_key) return "key " + lost;
    if (finding.kind == ConflictKind::shared_location)
      return "keys " + lost + " and " + won + " only share a location";
    if (!lost.empty() || !won.empty()) return "the location of key " + lost + won;
    const CallWords* first = words_for(finding, finding.loser);
    const CallWords* second = words_for(finding, finding.winner);
    if (first == nullptr || (second != nullptr && second < first)) first = second;
    if (first != nullptr) return std::string(first->place);
    if (finding.loser.scans || finding.winner.scans) return "a scan";
    return finding.loser.method.view().empty() && finding.winner.method.view().empty()
               ? "an unknown place"
               : "state that no key selects";
  }

  static Side side_of(const Finding& finding, const Party& party) {
    const CallWords* words = words_for(finding, party);
    const std::string_view name = party.name.view();
    return {std::string(!party.known   ? "unknown"
                        : name.empty() ? "unnamed"
                                       : name),
            std::string(words != nullptr && !words->call.empty() ? words->call : party.method.view()),
            std::string(party.keys.view())};
  }

  static std::string_view kind_of(std::string_view model) {
    if (model == "sorted") return "ordered container";
    if (model == "fifo") return "queue";
    if (model == "pqueue") return "priority queue";
    return model.empty() ? "object" : model;
  }

  static Row conflict_of(const Ledger::Entry& entry) {
    const Finding& finding = entry.finding;
    KeyNote address;
    print_key(address, entry.address);
    std::string object(entry.object_name.view());
    if (entry.address == nullptr) object = "an unknown object";
    if (object.empty())
      object.append(kind_of(finding.model.view())).append(" at ").append(address.text.view());
    return {std::move(object),
            finding.kind,
            place_of(finding),
            side_of(finding, finding.loser),
            side_of(finding, finding.winner),
            entry.count,
            entry.guessed};
  }

  static std::string words_of(const Side& side) {
    return side.call.empty() ? side.transaction : side.transaction + " (" + side.call + ")";
  }
  static std::string words_of(const Row& row) {
    return row.object + ", " + row.place + ": " + words_of(row.loser) + " lost to " + words_of(row.winner);
  }

  std::uint64_t aborts_ = 0;
  std::uint64_t shared_ = 0;
};

}  // namespace detail
}  // namespace proust::PROUST_BUILD
